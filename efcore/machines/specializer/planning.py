"""Evaluates every part of a result, under lambdas and unknown tests, and gives each a form.

A decision can change what was planned before it. So the walk is made again until one changes
nothing, which is cheap, since cells keep their values.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Final, NamedTuple, cast

from efcore.machines.operations import AND, IF, OR, Operation
from efcore.machines.specializer import DEFAULT_UNFOLDING, cells
from efcore.machines.specializer.cells import Cell, Code, Scope, function_of
from efcore.machines.specializer.engine import Engine
from efcore.machines.specializer.folding import Folder, Retry
from efcore.machines.specializer.forms import (
    Branch,
    Called,
    Definition,
    Form,
    Opened,
    Outside,
    Plain,
    Plan,
    Same,
)
from efcore.machines.specializer.recursion import Entry, Way
from efcore.machines.specializer.shapes import seen_as, shape_at

# Two calls share a function only if the first left this many operations in the residual.
_WORTH_SHARING: Final = 4
_VISITS_PER_CHECK: Final = 500
_ORDERINGS: Final = ("<", "<=", ">", ">=")


class Audience(NamedTuple):
    """What the residual's reader can be given: a reference for a cell or None, and primitives."""

    reference: Callable[[Cell], object]
    knows: Callable[[str], bool]


class _Task(NamedTuple):
    """Without a cell, it is to leave the last one on the way. A `root` is a definition's body."""

    cell: Cell | None
    tests: int = 0
    owner: Definition | None = None
    is_root: bool = False


class Planner:
    def __init__(self, engine: Engine, audience: Audience, root: Cell) -> None:
        self.engine = engine
        self.audience = audience
        self.folder = Folder(engine, lambda closure: self.reference(closure) is not None)
        self._root = root
        self._opened: dict[Cell, Opened] = {}
        # What is asked for is written out, even if it has a name.
        engine.value(root)
        self._written_out = {root}
        while root.kind == cells.ALIAS:
            self._written_out.add(root := root.cells[0])

    def plan(self) -> Plan:
        while True:
            before = self._progress()
            plan = _Walk(self, self._root).run()
            if self._progress() == before:
                return plan

    def reference(self, cell: Cell) -> object:
        if cell.outside is None or cell in self._written_out:
            return None
        return self.audience.reference(cell)

    def opened(self, value: Cell) -> Opened | None:
        """None for a partial application, once no more calls may be unfolded."""
        if value not in self._opened:
            if value.kind == cells.TESTED:
                self._opened[value] = _alternatives(value)
            elif value.kind == cells.CLOSURE or self.engine.world.unfolds:
                self._opened[value] = self._lambda(value)
        return self._opened.get(value)

    def _lambda(self, value: Cell) -> Opened:
        given = value.cells if value.kind == cells.CALL else [value]
        function, branch = function_of(value), Branch(Scope(None))
        for position, name in enumerate(function.parameters[len(given) - 1 :]):
            branch.variables[position] = _unknown(name, branch.scope)
        parts = [*given, *branch.variables.values()]
        call = Cell(cells.CALL, None, parts, branch.scope, value.site)
        self.engine.shapes.of(call)
        body = cells.suspended_call(call, branch.scope)
        result = Cell(cells.ALIAS, None, [body], branch.scope, value.site)
        result.final, result.calls = self.engine.value(body), [call] * (not function.is_primitive)
        return Opened([result], value, [branch])

    def _progress(self) -> tuple[object, ...]:
        world = self.engine.world
        return world.steps, world.unfolds, self.engine.shapes.measured, self.folder.decisions


class _Walk:
    def __init__(self, planner: Planner, root: Cell) -> None:
        self._planner = planner
        self._engine = planner.engine
        self._folder = planner.folder
        self._plan = Plan(root)
        chosen = planner.engine.budget.unfolding
        self._way = Way(DEFAULT_UNFOLDING if chosen is None else chosen)
        self._tasks = [_Task(root)]
        self._entered: list[tuple[_Task, int]] = []  # with the operations before it
        self._operations = 0
        self._finished: dict[tuple[Definition | None, int], Cell] = {}
        # An argument is planned only if its parameter turns out to be used.
        self._waiting: defaultdict[Cell, list[_Task]] = defaultdict(list)

    def run(self) -> Plan:
        engine, plan, visits = self._engine, self._plan, 0
        while self._tasks:
            task = self._tasks.pop()
            if task.cell is None:
                self._leave()
            elif task.cell not in plan.forms:
                self._visit(task, task.cell)
                if (visits := visits + 1) % _VISITS_PER_CHECK == 0:
                    engine.check()
                    engine.world.unfolds &= self._operations < engine.budget.size
                    engine.world.unfolds &= len(plan.forms) < 20 * engine.budget.size
        return plan

    def _visit(self, task: _Task, cell: Cell) -> None:
        value, way = self._engine.value(cell), self._way
        way.values.append(value)
        self._entered.append((task, self._operations))
        self._tasks.append(_Task(None))
        if task.is_root and task.owner:
            entry = Entry(task.owner.pattern.call, len(way.values) - 1, task.tests, is_root=True)
            way.repetition(entry, counts=True)  # it is a turn, which later ones build on
            way.add(entry)
        form = self._form(task, cell, value)
        if isinstance(form, Retry):
            self._retry(form.depth)
            return
        self._plan.forms[cell] = form
        self._tasks += self._waiting.pop(cell, [])
        if stop := self._engine.stops.get(cell):
            self._plan.stops[stop] = None
        if isinstance(form, Called):
            self._call(task, form)
            return
        tests = task.tests + _is_test(form)
        for index in reversed(range(len(form.parts))):
            self._tasks.append(_Task(form.parts[index], tests if index else task.tests, task.owner))

    def _form(self, task: _Task, cell: Cell, value: Cell) -> Form | Retry:
        planner, is_function = self._planner, value.kind in (cells.CLOSURE, cells.CALL)
        is_global = value.kind == cells.CLOSURE and function_of(value).is_global
        can_stay = value.kind != cells.ATOM and (is_global or not is_function)
        if can_stay and (reference := planner.reference(cell)) is not None:
            return Outside([], reference)
        if cell.kind == cells.ALIAS:
            return self._result(task, cell, value)
        if value.staged is not None:
            return Same([value.staged])
        if value.kind == cells.CLOSURE and function_of(value).primitive:
            return Plain([], value)
        if value.kind in (cells.DATA, cells.OPERATED, cells.TESTED):
            self._operations += 1
        if isinstance(value.payload, Operation) and value.payload.name in _ORDERINGS:
            for operand in value.cells:
                self._engine.value(operand).meets_unknown = True
        if (is_function or value.kind == cells.TESTED) and (opened := planner.opened(value)):
            return opened
        if isinstance(value.payload, Operation) and not planner.audience.knows(value.payload.name):
            return self._folder.keep_library_call(self._way) or Plain(value.cells, value)
        return Plain([] if value.kind == cells.ATOM else value.cells, value)

    def _result(self, task: _Task, cell: Cell, value: Cell) -> Form | Retry:
        """Of some calls, any of which may have to stay one."""
        shape = seen_as(cell).shape
        if shape is not None and shape.is_closed and seen_as(cell) is value:
            # It may be used where the arguments of those calls are not in scope.
            named = cell.cells[0]
            while named.kind == cells.ALIAS and self._planner.reference(named) is None:
                named = named.cells[0]
            return Same([named])
        calls = cell.calls or []
        is_settled = value.kind in (cells.UNKNOWN, cells.ATOM) or value in self._plan.forms
        if not calls or is_settled:
            return Same([value if is_settled and calls else cell.cells[0]])
        turns = {function_of(call): call for call in calls}
        for call in calls:
            if form := self._fold(task, call, value, turns[function_of(call)] is call):
                self._operations += 1
                return form
        return Same([cell.cells[0]])

    def _fold(self, task: _Task, call: Cell, value: Cell, counts: bool) -> Form | Retry | None:
        folder, way = self._folder, self._way
        if form := folder.existing(call, value):
            return form
        entry = Entry(call, len(way.values) - 1, task.tests)
        if self._engine.world.unfolds:
            repetition = way.repetition(entry, counts)
            if repetition and (retry := folder.close(way, call, repetition)):
                return retry
            twin = self._finished.get((task.owner, shape_at(call).exact))
            if twin is not None and value.kind > cells.RUNNING:
                folder.share(twin, call)
                return folder.existing(call, value)
        way.add(entry)
        return None

    def _call(self, task: _Task, form: Called) -> None:
        plan, definition = self._plan, form.definition
        for parameter, argument in zip(definition.pattern.parameters, form.parts, strict=True):
            planned = _Task(argument, task.tests, task.owner)
            (self._tasks if parameter in plan.forms else self._waiting[parameter]).append(planned)
        if definition not in plan.definitions:
            plan.definitions[definition] = None
            if definition.stop:
                plan.stops[definition.stop] = None
            self._tasks.append(_Task(definition.body, task.tests, definition, is_root=True))

    def _leave(self) -> None:
        task, operations = self._entered.pop()
        if self._operations - operations >= _WORTH_SHARING and task.cell:
            for call in task.cell.calls or []:
                if call.shape is not None:
                    self._finished.setdefault((task.owner, call.shape.exact), call)
        self._way.leave()

    def _retry(self, depth: int) -> None:
        task = self._entered[depth][0]
        if task.is_root:
            # Its body must not become a call of itself. Its callers change in the next walk.
            task, depth = self._entered[-1][0], len(self._entered) - 1
        while len(self._entered) > depth:
            if self._tasks.pop().cell is None:
                self._entered.pop()
                self._way.leave()
        self._plan.forms.pop(cast(Cell, task.cell), None)
        self._tasks.append(task)


def _is_test(form: Form) -> bool:
    if isinstance(form, Opened):
        return form.value.kind == cells.TESTED
    operation = form.value.payload if isinstance(form, Plain) else None
    return isinstance(operation, Operation) and operation.code in (IF, AND, OR)


def _unknown(name: str, scope: Scope) -> Cell:
    cell = Cell(cells.UNKNOWN, None, [], scope, None)
    cell.name = name
    return cell


def _alternatives(value: Cell) -> Opened:
    code, (subject, *frame) = cast(Code, value.payload), value.cells
    opened = Opened([subject], value, [])
    for fields, body in zip(code.fields, code.parts[1:], strict=True):
        branch, slots = Branch(Scope(value.scope)), frame.copy()
        for position, slot, name in fields:
            slots[slot] = branch.variables[position] = _unknown(name, branch.scope)
        opened.parts.append(Cell(cells.THUNK, body, slots, branch.scope, body.site))
        opened.branches.append(branch)
    return opened
