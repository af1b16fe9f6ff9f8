"""Steps for the strategies that reduce under lambdas, whose states no equation explains.

A step ends at each primitive, and at the beta that gives a function its last argument. It goes on
through the library, and while the state holds something that the user could not write.
"""

from typing import Final

from efcore.core.atoms import show_atom
from efcore.core.phrases import Script
from efcore.core.pretty import Vocabulary, show_term
from efcore.core.program import Linked
from efcore.core.terms import Fail, Global, Term, walk
from efcore.evaluation.results import Json
from efcore.evaluation.run import Evaluation
from efcore.library import is_library
from efcore.machines.interface import UNBOUNDED
from efcore.machines.start import start
from efcore.machines.strategies import Strategy
from efcore.studies.stepping.explaining import library_function, operation_on, title
from efcore.studies.stepping.lines import Line, Marked, Reason
from efcore.studies.stepping.walk import Walk
from efcore.studies.tracing.snapshot import View, heap_fields

_TERM_NODES: Final = 600
_SLICE: Final = 1000
_LONGEST_GROUP: Final = 2000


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
        self._first: Reason | None = None
        self._merged = self._next_reading = 0
        self._first_term = program.main
        self.evaluation.advance(0)
        self._look()

    @property
    def over(self) -> bool:
        return self.evaluation.over

    def work(self) -> None:
        machine = self.evaluation.machine
        if self.ahead is not None:
            self._first, self._serial_before = self.ahead, machine.serial
            self._merged = self._next_reading = 0
        self.evaluation.advance(machine.steps + 1)
        if not (machine.next_rule and machine.next_rule.reduces):
            self.evaluation.advance(machine.steps + _SLICE, machine.beta + machine.delta)
        self._look()
        if self._first is not None and (self.ahead or self.over):
            more = f", and {self._merged:,} more" if self._merged else ""
            self.taken = self._first._replace(text=self._first.text + more)

    def enters(self) -> object:
        return self.evaluation.machine.next_lambda

    def _look(self) -> None:
        self.ahead = reason = None if self.over else self._next_reason()
        if reason is None or self._first is None:
            return
        if self._merged >= _LONGEST_GROUP:
            return
        # Reading a state takes long, so after each failure the next try comes later.
        if not reason.inside and self._merged >= self._next_reading:
            if self._is_readable(self._term()):
                return
            self._next_reading = self._merged * 3 // 2
        self.ahead, self._merged = None, self._merged + 1

    def _term(self) -> Term:
        return self._inspector.term(_TERM_NODES)

    def _is_readable(self, term: Term) -> bool:
        for part in walk(term):
            if isinstance(part, Global) and part.key._replace(via="") not in self._script.words:
                return False
            if isinstance(part, Fail) and part.site and is_library(part.site.unit.module):
                return False
        return "…" not in self._text(term)

    def _text(self, term: Term) -> str:
        return show_term(term, self._vocabulary, UNBOUNDED, show_atom)

    def _next_reason(self) -> Reason | None:
        machine, inspector = self.evaluation.machine, self._inspector
        if machine.next_rule is None or not machine.next_rule.reduces:
            return None
        view = None if (redex := inspector.redex()) is None else inspector.describe(redex)
        site = view.site if view else None
        caller = site if site and not is_library(site.unit.module) else None
        if machine.next_lambda and (passage := self._script.passages.get(machine.next_lambda)):
            text = f"{title(passage)} gets its argument{'s' * (passage.arity > 1)}"
            return Reason("call", text, passage.site, caller, library_function(passage.site))
        if view is None or view.kind != "primitive" or view.label == "seq":
            return None
        if view.label == "case":
            passage = self._script.passages.get(site) if site else None
            text = f"{title(passage) if passage else 'a pattern'} tests a value"
            return Reason("choice", text, None, caller, library_function(site))
        operands = [inspector.describe(inspector.resolve(edge.target)) for edge in view.edges]
        atoms = [each.label if each.kind == "atom" else None for each in operands]
        return Reason(*operation_on(view.label, atoms), None, caller, library_function(site))

    def line(self, number: int) -> Line:
        term = self._term() if number else self._first_term
        is_cut = not self._is_readable(term)
        return Line(number, Marked(self._text(term)), self.taken, self.ahead, [], is_cut)

    def picture(self, view: View) -> Json:
        return heap_fields(self._inspector, view, lambda node: node > self._serial_before)
