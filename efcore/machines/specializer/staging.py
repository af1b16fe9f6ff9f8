"""Specializes an interpreted function on its own, before it is applied.

Otherwise each layer of a tower would multiply the specializer's work, as it does `lazy`'s.
"""

from collections import Counter
from typing import Final, cast

from efcore.core.fingerprint import fingerprint
from efcore.core.templates import Template
from efcore.core.terms import Site, walk
from efcore.machines.specializer import cells
from efcore.machines.specializer.cells import Cell
from efcore.machines.specializer.engine import Engine
from efcore.machines.specializer.evaluator import BusyError
from efcore.machines.specializer.importing import Importer
from efcore.machines.specializer.inlining import simplify_functions
from efcore.machines.specializer.listing import listing_of
from efcore.machines.specializer.patterns import Pattern
from efcore.machines.specializer.planning import Audience, Planner
from efcore.machines.specializer.tidying import tidied
from efcore.machines.specializer.writing import write

_MOST_WASTED_STEPS: Final = 500_000
_WASTED_BY_ANY_TRY: Final = 200
# It was an interpreter's work if it took this many steps for each node that it left.
_LEAST_GAIN: Final = 8
# A busier application is inside an interpreter, where a function is only a piece of the program.
_MOST_BETWEEN_LAYERS: Final = 4


class Stager:
    """`applied` counts where a run without staging applied interpreted functions."""

    def __init__(
        self, engine: Engine, importer: Importer, home: Site, applied: Counter[Site | None]
    ) -> None:
        self._applied = applied
        self._engine = engine
        self._importer = importer
        self._home = home
        self._wasted = 0
        self._by_shape: dict[int, tuple[Pattern, Cell]] = {}
        self._by_residual: dict[object, Cell] = {}

    def stage(self, function: Cell, site: Site | None) -> None:
        if self._applied[site] > _MOST_BETWEEN_LAYERS:
            return
        world = self._engine.world
        function.is_interpreted = False
        if self._wasted > _MOST_WASTED_STEPS or not world.unfolds:
            return
        before, world.stage = world.steps, None
        try:
            function.staged = self._recalled(function)
        except BusyError:
            # What it needs is still being made. It may be ready at the next call.
            function.is_interpreted = True
        finally:
            world.stage = self.stage
        if function.staged is None:
            self._wasted += world.steps - before + _WASTED_BY_ANY_TRY

    def _recalled(self, function: Cell) -> Cell | None:
        shapes = self._engine.shapes
        shape = shapes.of(function)
        if function.scope is not self._engine.world.top:
            return None
        given = function.cells if function.kind == cells.CALL else [function]
        call = Cell(cells.CALL, None, given, function.scope, None)
        shapes.of(call)
        pattern, known = self._by_shape.get(shape.exact, (None, None))
        if pattern is not None and pattern.arguments(call) == []:
            return known
        staged = self._staged(function)
        if staged is not None and shape.is_closed:
            pattern = Pattern(call, call)
            shapes.of(pattern.call)
            self._by_shape[shape.exact] = pattern, staged
        return staged

    def _staged(self, function: Cell) -> Cell | None:
        engine, before = self._engine, self._engine.world.steps
        plan = Planner(engine, Audience(lambda cell: cell, lambda _name: True), function).plan()
        draft = write(plan, engine.world.top, self._home)
        simplify_functions(draft)
        term, parameters = tidied(draft), list(draft.outside)
        gain = (engine.world.steps - before) // sum(1 for _ in walk(term))
        if plan.stops or gain < _LEAST_GAIN or not engine.world.unfolds:
            return None
        # The layers of a tower are often the same, and so is all that they go on to do.
        arguments = cast(list[Cell], list(draft.outside.values()))
        key = fingerprint(term, parameters), *arguments
        if key not in self._by_residual:
            listing = listing_of(Template(parameters, term))
            self._by_residual[key] = engine.value(self._importer.instance(listing, arguments))
        staged = self._by_residual[key]
        return staged if staged.kind in (cells.CLOSURE, cells.CALL) else None
