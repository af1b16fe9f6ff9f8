"""Decides which calls stay calls: of a function of the residual, or of the library."""

from collections import defaultdict
from collections.abc import Callable
from typing import Final, NamedTuple

from efcore.machines.specializer.cells import (
    APPLIED,
    ATOM,
    RUNNING,
    Cell,
    Function,
    function_of,
    suspended_call,
    value_of,
)
from efcore.machines.specializer.engine import Engine, Stop, called
from efcore.machines.specializer.forms import Called, Definition, Form, Plain
from efcore.machines.specializer.patterns import Pattern
from efcore.machines.specializer.recursion import Entry, Repetition, Way
from efcore.machines.specializer.shapes import seen_as, shape_at

_UNFOLD_MORE: Final = "If the recursion does end, a larger `--unfold` would finish it"
_UNFOLD_LESS: Final = "To save the attempt, pass the number that starts it as an argument"


class Retry(NamedTuple):
    """The cell at this depth of the way has to be planned again."""

    depth: int


class Folder:
    """`can_name` says whether the residual can refer to a closure as it is."""

    def __init__(self, engine: Engine, can_name: Callable[[Cell], bool]) -> None:
        self.decisions = 0
        self._engine = engine
        self._can_name = can_name
        self._exact: defaultdict[int, list[Definition]] = defaultdict(list)
        self._general: defaultdict[Function, list[Definition]] = defaultdict(list)
        self._kept: set[Cell] = set()
        self._unfolded: set[Cell] = set()

    def existing(self, call: Cell, result: Cell) -> Form | None:
        """What the call becomes by a decision that has been made."""
        shape = self._engine.shapes.of(call)
        if call in self._kept or self._is_best_kept(call, result):
            return Plain(call.cells, Cell(APPLIED, None, call.cells, call.scope, call.site))
        general = [] if call in self._unfolded else self._general[function_of(call)]
        for definition in [*reversed(general), *self._exact[shape.exact]]:
            if (arguments := definition.pattern.arguments(call)) is not None:
                return Called(arguments, definition)
        return None

    def close(self, way: Way, call: Cell, repetition: Repetition) -> Retry | None:
        """Ends a recursion, from its first turn."""
        function, (earlier, is_exact, turns, is_guarded) = function_of(call), repetition
        pattern = Pattern(earlier.call, call)
        self._engine.shapes.of(pattern.call)
        if pattern.arguments(call) is None:
            return None
        fitting = (e for e in way.calls_of(function) if pattern.arguments(e.call) is not None)
        first = earlier if is_exact else next(fitting, earlier)
        is_dull = all(_is_atom_or_unknown(each) for each in pattern.call.cells[1:])
        if function.is_library and is_dull and (retry := self.keep_library_call(way, first)):
            return retry
        definition = self._define(pattern, call, is_recursive=True)
        if not is_exact:
            self._general[function].append(definition)
        if not turns:
            return Retry(first.depth)
        is_chosen = self._engine.budget.unfolding is not None
        definition.stop = Stop(
            call.site,
            f"{called(call)} was unfolded {turns:,} times without repeating, so what changes"
            f" is left unknown. {_UNFOLD_MORE if is_chosen else _UNFOLD_LESS}",
        )
        if not (is_chosen and is_guarded):
            return Retry(first.depth)
        # Each of these turns has decided something. A running program would gain little from them.
        self._unfolded.update(each.call for each in way.entries)
        return Retry(len(way.values) - 1)

    def share(self, earlier: Cell, call: Cell) -> None:
        """Makes one function of two calls, neither of which leads to the other."""
        pattern = Pattern(earlier, call)
        self._engine.shapes.of(pattern.call)
        if pattern.arguments(call) is not None:
            self._define(pattern, call, is_recursive=False)

    def keep_library_call(self, way: Way, within: Entry | None = None) -> Retry | None:
        """Leaves alone the nearest call of the library that the user could have written."""
        end = len(way.entries) if within is None else way.entries.index(within) + 1
        for entry in reversed(way.entries[:end]):
            if entry.is_root:
                continue
            if not function_of(entry.call).is_library:
                return None
            if self._is_nameable(entry.call) and entry.call not in self._kept:
                self._kept.add(entry.call)
                self.decisions += 1
                return Retry(entry.depth)
        return None

    def _define(self, pattern: Pattern, call: Cell, is_recursive: bool) -> Definition:
        definition = Definition(pattern, suspended_call(pattern.call, pattern.scope), is_recursive)
        self._exact[shape_at(call).exact].append(definition)
        self.decisions += 1
        return definition

    def _is_nameable(self, call: Cell) -> bool:
        return function_of(call).is_library and self._can_name(value_of(call.cells[0]))

    def _is_best_kept(self, call: Cell, result: Cell) -> bool:
        """With nothing known, unfolding the library would only show its insides."""
        waits = result.kind > RUNNING and result.kind != APPLIED
        is_blind = all(shape_at(each).exact == 0 for each in call.cells[1:])
        is_own_work = all(value_of(each) is not result for each in call.cells[1:])
        return waits and is_blind and is_own_work and self._is_nameable(call)


def _is_atom_or_unknown(cell: Cell) -> bool:
    return seen_as(cell).kind == ATOM or shape_at(cell).exact == 0
