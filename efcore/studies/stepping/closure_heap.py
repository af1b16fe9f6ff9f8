"""The heaps of the two environment machines, as forms."""

from typing import NamedTuple, cast

from efcore.core import terms
from efcore.core.atoms import Atom
from efcore.core.constructors import Constructor
from efcore.core.terms import Site, Variable
from efcore.machines.calculus.machine import CalculusMachine
from efcore.machines.closures import heap
from efcore.machines.closures.heap import Cell, Code, Environment, follow
from efcore.machines.closures.translate import Image
from efcore.machines.sestoft.machine import ARGUMENT, MARKER, SestoftMachine
from efcore.machines.sestoft.restricting import FRESH_NAMES
from efcore.studies.stepping import forms
from efcore.studies.stepping.forms import Form, Heap, Thing
from efcore.studies.stepping.notes import note_at

_ENTRIES_SEARCHED = 50


class _Scope(NamedTuple):
    names: heap.Scope | None
    environment: Environment | None

    def find(self, variable: Variable) -> Thing | None:
        environment = self.from_entry(variable).environment
        return environment and environment.cell

    def from_entry(self, variable: Variable) -> "_Scope":
        names, environment = self
        while names is not None and environment is not None and names.variable is not variable:
            names, environment = names.rest, environment.rest
        return _Scope(names, environment if names else None)

    def outside(self, variable: Variable) -> "_Scope":
        names, environment = self.from_entry(variable)
        return _Scope(names and names.rest, environment and environment.rest)


class _CellHeap(Heap):
    def __init__(self, image: Image) -> None:
        self.definitions = {key: cell for cell, key in image.keys.items() if key.module}
        self._primitives: dict[Code, str] = {}
        for name, cell in image.primitives.items():
            code = cell.code
            while code is not None and code.kind == heap.LAMBDA:
                self._primitives[code], code = name, code.parts[0]

    def site(self, thing: Thing) -> Site | None:
        return thing.site if isinstance(thing, Cell) else None

    def serial(self, thing: Thing) -> int | None:
        return thing.serial if isinstance(thing, Cell) else None

    def cell_form(self, cell: Cell) -> Form:
        kind, code, parts = cell.kind, cell.code, cell.parts
        if kind in (heap.INDIRECTION, heap.BINDING):
            return forms.Alias(parts[0])
        if kind == heap.ATOM:
            return forms.Value(cast(Atom, cell.value))
        if kind in (heap.DATA, heap.FILLING):
            # Copies of a value share the list of its parts.
            return forms.Data(cast(Constructor, cell.value), parts, id(parts))
        if kind == heap.APPLICATION:
            return forms.Apply(parts[0], parts[1], cell.site)
        if code is None or code.kind == heap.MU:
            return forms.Unreadable(cell.site)
        if code.kind == heap.VARIABLE:
            environment = cell.environment
            for _ in range(cell.index):
                environment = environment and environment.rest
            return forms.Alias(environment and environment.cell)
        scope = _Scope(code.scope, cell.environment)
        if kind == heap.FUNCTION:
            return self._function(code, scope)
        return self.waiting_form(code, scope, tuple(parts), cell.site)

    def waiting_form(
        self, code: Code, scope: _Scope, first: tuple[Thing, ...], site: Site | None
    ) -> Form:
        """Of code whose first parts have been made into these things."""
        form = self.written(code.term, scope)
        if isinstance(form, forms.Piece | forms.Forcing) and first:
            return form._replace(subject=first[0])
        if isinstance(form, forms.Operate):
            return forms.Operate(form.name, first + form.operands[len(first) :], site)
        return form

    def written(self, term: terms.Term, scope: forms.Scope) -> Form:
        note = note_at(term.site)
        if not (note and note.position and isinstance(term, terms.Lam) and note.context.first):
            return super().written(term, scope)
        given = note.context.parameters[: note.position]
        outer = scope
        while isinstance(outer, forms.LetScope):
            outer = outer.outer
        head = forms.Piece(note.context.first, cast(_Scope, outer).outside(given[0]))
        return _applied(head, given, scope)

    def _function(self, code: Code, scope: _Scope) -> Form:
        if code not in self._primitives:
            return self.written(code.term, scope)
        given, names = [], code.scope
        while names is not None:
            given.append(names.variable)
            names = names.rest
        return _applied(forms.Builtin(self._primitives[code]), given[::-1], scope)


def _applied(function: Form, parameters: list[Variable], scope: forms.Scope) -> Form:
    for parameter in parameters:
        function = forms.Apply(function, scope.find(parameter))
    return function


class CalculusHeap(_CellHeap):
    def __init__(self, machine: CalculusMachine, image: Image) -> None:
        super().__init__(image)
        self._machine = machine
        self._path = machine.task.path

    def top(self) -> int:
        return len(self._path) - 1

    def level(self, height: int) -> Thing:
        return follow(self._path[height])

    def root(self) -> Thing:
        return self._machine.top

    def name(self, thing: Thing) -> str | None:
        return thing.name if isinstance(thing, Cell) else None

    def own_form(self, thing: Thing) -> Form:
        return self.cell_form(cast(Cell, thing))


class _Level(NamedTuple):
    """The control, inside the stack's entries from this one up."""

    machine: SestoftMachine
    height: int


class SestoftHeap(_CellHeap):
    def __init__(self, machine: SestoftMachine, image: Image) -> None:
        super().__init__(image)
        self._machine = machine
        self._markers: tuple[int, dict[Cell, int]] = (-1, {})

    def top(self) -> int:
        machine = self._machine
        is_value = machine.control.kind <= heap.FUNCTION
        return len(machine.stack) - (is_value and bool(machine.stack))

    def level(self, height: int) -> Thing:
        return _Level(self._machine, height)

    def root(self) -> Thing:
        return self.level(0) if self._machine.top.owner else self._machine.top

    def site(self, thing: Thing) -> Site | None:
        if not isinstance(thing, _Level):
            return super().site(thing)
        stack = self._machine.stack
        return stack[thing.height].site if thing.height < len(stack) else self._machine.control.site

    def birth(self, height: int) -> int:
        below = self._machine.stack[max(0, height - _ENTRIES_SEARCHED) : height]
        return next((each.cell.serial for each in reversed(below) if each.kind == MARKER), 0)

    def name(self, thing: Thing) -> str | None:
        name = thing.name if isinstance(thing, Cell) else None
        return None if name in FRESH_NAMES else name

    def kept(self, thing: Thing) -> Thing:
        if not isinstance(thing, _Level):
            return thing
        value = Cell(0, None)
        value.copy(self._machine.control)
        return value

    def own_form(self, thing: Thing) -> Form:
        machine = self._machine
        if isinstance(thing, Cell):
            is_out = thing.owner is not None and thing.code is None
            return (
                forms.Alias(self.level(self._marker(thing) + 1))
                if is_out
                else self.cell_form(thing)
            )
        height = cast(_Level, thing).height
        if height == len(machine.stack):
            control = machine.control
            if machine.first is None or control.code is None:
                return self.cell_form(control)
            scope = _Scope(control.code.scope, control.environment)
            return self.waiting_form(control.code, scope, (machine.first,), control.site)
        entry, inner = machine.stack[height], self.level(height + 1)
        if entry.kind == MARKER:
            return forms.Alias(inner)
        if entry.kind == ARGUMENT:
            return forms.Apply(inner, entry.cell, entry.site)
        code = cast(Code, entry.cell.code)
        first = (inner,) if entry.first is None else (entry.first, inner)
        return self.waiting_form(
            code, _Scope(code.scope, entry.cell.environment), first, entry.site
        )

    def _marker(self, cell: Cell) -> int:
        machine = self._machine
        if self._markers[0] != machine.steps:
            entries = enumerate(machine.stack)
            self._markers = machine.steps, {e.cell: at for at, e in entries if e.kind == MARKER}
        return self._markers[1][cell]
