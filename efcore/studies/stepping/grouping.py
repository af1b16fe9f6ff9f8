"""Steps for the strategies that reduce under lambdas, whose states no equation explains.

A step ends at each primitive, and at the beta that gives a function its last argument.
"""

from typing import Final

from efcore.core.atoms import show_briefly
from efcore.core.phrases import Script
from efcore.core.pretty import Vocabulary, show_term
from efcore.core.program import Linked
from efcore.evaluation.results import Json
from efcore.evaluation.run import Evaluation
from efcore.library import is_library
from efcore.machines.interface import UNBOUNDED
from efcore.machines.start import start
from efcore.machines.strategies import Strategy
from efcore.studies.stepping.explaining import library_function, title
from efcore.studies.stepping.lines import Line, Marked, Reason
from efcore.studies.stepping.walk import Walk
from efcore.studies.tracing.snapshot import View, heap_fields

_TERM_NODES: Final = 600
_SLICE: Final = 1000


class Grouping(Walk):
    def __init__(
        self,
        program: Linked,
        script: Script,
        strategy: Strategy,
        vocabulary: Vocabulary,
        max_output: int,
    ) -> None:
        started = start(program, strategy)
        self.evaluation = Evaluation(started.machine, max_output)
        self._inspector = started.inspector()
        self._script = script
        self._vocabulary = vocabulary
        self._serial_before = started.machine.serial
        self.evaluation.advance(0)
        self._look()

    @property
    def over(self) -> bool:
        return self.evaluation.over

    def work(self) -> None:
        machine = self.evaluation.machine
        if self.ahead is not None:
            self.taken, self._serial_before = self.ahead, machine.serial
        self.evaluation.advance(machine.steps + 1)
        if not (machine.next_rule and machine.next_rule.reduces):
            self.evaluation.advance(machine.steps + _SLICE, machine.beta + machine.delta)
        self._look()

    def enters(self) -> object:
        return self.evaluation.machine.next_lambda

    def _look(self) -> None:
        machine, self.ahead = self.evaluation.machine, None
        rule, redex = machine.next_rule, self._inspector.redex()
        if self.over or rule is None or not rule.reduces:
            return
        view = None if redex is None else self._inspector.describe(redex)
        site = view.site if view else None
        caller = site if site and not is_library(site.unit.module) else None
        if view is not None and view.kind == "primitive":
            self.ahead = Reason(
                "primitive", f"one `{view.label}`", None, caller, library_function(site)
            )
        elif machine.next_lambda and (passage := self._script.passages.get(machine.next_lambda)):
            text = f"{title(passage)} gets its argument{'s' * (passage.arity > 1)}"
            self.ahead = Reason("call", text, passage.site, caller, library_function(passage.site))

    def line(self, number: int) -> Line:
        term = self._inspector.term(_TERM_NODES)
        text = show_term(term, self._vocabulary, UNBOUNDED, show_briefly)
        return Line(number, Marked(text), self.taken, self.ahead, [], "…" in text)

    def picture(self, view: View) -> Json:
        return heap_fields(self._inspector, view, lambda node: node > self._serial_before)
