"""Seven rules on a heap, a control and a stack. Environments stand in for renaming variables."""

from typing import Final, final

from efcore.core.terms import Site
from efcore.machines.closures.heap import (
    APPLY,
    ATOM,
    CASE,
    CLOSURE,
    CONS,
    DATA,
    FAIL,
    FUNCTION,
    GLOBAL,
    LET,
    NO_PARTS,
    SELECTION,
    Cell,
    Code,
    Environment,
    extended,
    reach,
    referents,
    trimmed,
)
from efcore.machines.closures.translate import Image, template_code
from efcore.machines.interface import BLACK_HOLE, WAITING_SITES, Fault, Machine, Rule
from efcore.machines.operations import (
    SECOND_OPERAND,
    THIRD_OPERAND,
    Choice,
    Expansion,
    Named,
    Part,
    Problem,
    decide,
    not_a_function,
    select,
    weight,
)
from efcore.machines.sestoft.restricting import restricted

LOOKUP: Final = Rule(
    "Lookup", "The variable's binding leaves the heap to be evaluated, and a marker is pushed."
)
UPDATE: Final = Rule(
    "Update", "The value is written back to the heap, so the work is never repeated."
)
UNWIND: Final = Rule("Unwind", "The argument is pushed while the function is evaluated.")
SUBST: Final = Rule(
    "Subst", "The lambda takes the variable from the stack in place of its own.", True
)
CASE_RULE: Final = Rule("Case", "What needs a value is pushed, while that value is evaluated.")
BRANCH: Final = Rule("Branch", "The value decides how to go on.", True)
FIRST_BRANCH: Final = Rule("Branch", "The first operand is a value, so the second is next.")
LETREC: Final = Rule("Letrec", "The definitions are added to the heap.")

# What is on the stack
ARGUMENT: Final = 0  # the variable `cell`
MARKER: Final = 1  # #`cell`
ALTERNATIVES: Final = 2  # `cell` is the closure of a case, or of a primitive that needs an operand
SECOND: Final = 3  # the same, once the primitive has `first`


@final
class Entry:
    __slots__ = ("cell", "first", "kind", "site")

    def __init__(self, kind: int, cell: Cell, site: Site | None, first: Cell | None = None) -> None:
        self.kind = kind
        self.cell = cell
        self.site = site
        self.first = first


@final
class SestoftMachine(Machine):
    """A strict primitive is a `case` on each operand in turn."""

    def __init__(self, image: Image) -> None:
        super().__init__()
        self.serial = self.serial_before_reduction = image.size
        self.top = image.root
        self.globals = list(image.keys)
        self.primitives = image.primitives
        self.first_variable = image.first_variable
        self.control = Cell(0, None)
        self.first: Cell | None = None  # the control's first operand, once that is a value
        self.stack: list[Entry] = []
        self.trims = True

    def extra_counts(self) -> dict[str, float]:
        return {"ticks": self.steps}

    def root(self) -> object:
        return self.top

    def demand(self, value: object) -> None:
        assert isinstance(value, Cell)
        if value is self.top:
            self.control.copy(value)
            value.owner = self
        else:
            self.go_to_variable(value)

    def answer(self) -> object:
        return self.control.shown()

    def parts(self) -> list[object]:
        return [*self.control.parts]

    def live(self) -> list[object]:
        roots = [self.top, *self.globals, *referents(self.control, False)]
        if self.first is not None:
            roots.append(self.first)
        for entry in self.stack:
            roots += [entry.cell] if entry.first is None else [entry.cell, entry.first]
        return reach(roots, set(), False)

    def run(self) -> bool:
        control, stack = self.control, self.stack
        while True:
            code = control.code
            if code is not None and control.kind == CLOSURE:
                if not self.evaluate(code, control.environment):
                    return False
            elif not stack:
                if self.top.owner is not None:
                    self.top.copy(control)
                    self.top.owner = None
                return True
            elif not self.deliver(stack[-1]):
                return False

    def evaluate(self, code: Code, environment: Environment | None) -> bool:
        control, kind = self.control, code.kind
        if kind <= GLOBAL:
            return self.look_up(_cell_of(code, environment))
        if kind == CONS:
            control.become(DATA, [_cell_of(part, environment) for part in code.parts])
            control.value = code.value
            return True
        if kind == FAIL:
            return self.stop(str(code.value))
        if not self.take(UNWIND if kind == APPLY else LETREC if kind == LET else CASE_RULE):
            return False
        if kind == LET:
            self.enclose(control, code.parts[-1], self.allocate(code, environment), control.site)
            return True
        first, self.first = self.first, None
        if kind == APPLY:
            self.stack.append(Entry(ARGUMENT, _cell_of(code.parts[1], environment), control.site))
        else:
            waiting = self.waiting(code, environment, first is not None)
            self.stack.append(
                Entry(ALTERNATIVES if first is None else SECOND, waiting, control.site, first)
            )
        self.enclose(control, code.parts[0 if first is None else 1], environment, control.site)
        return True

    def waiting(self, code: Code, environment: Environment | None, has_first: bool) -> Cell:
        """What is left of a case or a primitive, holding only what that still needs."""
        needed = code.free_in_alternatives
        if code.kind != CASE and not has_first:
            for index in range(1, len(code.parts)):
                needed |= code.parts[index].free
        cell = Cell(self.number(), self.control.site)
        self.enclose(cell, code, self.kept(environment, needed), cell.site)
        cell.owner = self
        if code.kind == CASE:
            cell.kind = SELECTION
        return cell

    def enclose(
        self, cell: Cell, code: Code, environment: Environment | None, caller: Site | None
    ) -> None:
        cell.close(code, environment)
        if code.site is not None:
            cell.site = self.site_for(code.site, caller)

    def kept(self, environment: Environment | None, needed: int) -> Environment | None:
        return trimmed(environment, needed) if self.trims else environment

    def allocate(self, code: Code, outer: Environment | None) -> Environment | None:
        inner = outer
        cells = [Cell(self.number(), self.control.site) for _ in code.names]
        for cell in cells:
            inner = Environment(cell, inner)
        for index, cell in enumerate(cells):
            value = code.parts[index]
            kept = self.kept(inner if code.is_recursive else outer, value.free)
            self.enclose(cell, value, kept, cell.site)
            cell.name = code.names[index]
        self.weigh(len(cells) >> 3)
        return inner

    def look_up(self, cell: Cell) -> bool:
        if cell.owner is not None:
            return self.stop(BLACK_HOLE)
        if not self.take(LOOKUP):
            return False
        self.stack.append(Entry(MARKER, cell, self.control.site))
        self.control.copy(cell)
        cell.become(CLOSURE, NO_PARTS)
        cell.owner = self
        return True

    def deliver(self, entry: Entry) -> bool:
        """The control is a value."""
        control, cell = self.control, entry.cell
        if entry.kind == MARKER:
            if not self.take(UPDATE):
                return False
            cell.copy(control)
            cell.environment = self.kept(control.environment, control.needs())
            cell.owner = None
        elif entry.kind == ARGUMENT:
            function = control.code
            if function is None or control.kind != FUNCTION:
                return self.stop(not_a_function(control.shown()), entry.site)
            entered = None if function.site is None else control.site
            if not self.take_beta(SUBST, 0, entry.site, entered):
                return False
            control.site = entry.site
            caller = self.site_for(entered, entry.site)
            self.enclose(control, function.parts[0], Environment(cell, control.environment), caller)
        elif cell.kind == SELECTION:
            return self.choose(cell)
        elif not self.operate(entry):
            return False
        self.stack.pop()
        return True

    def choose(self, waiting: Cell) -> bool:
        code, control = waiting.code, self.control
        assert code is not None
        operation, shown = code.operation, control.shown()
        assert operation is not None
        chosen = select(operation, shown)
        if isinstance(chosen, Problem):
            return self.stop(chosen.message, waiting.site)
        if not self.take_delta(BRANCH, 0, waiting.site, shown, operation.constant):
            return False
        if isinstance(chosen, Expansion):
            self.expand(chosen, control.parts)
            return True
        assert isinstance(chosen, int)
        fields = control.parts if chosen < len(operation.tests) else NO_PARTS
        self.enclose(
            control, code.parts[chosen + 1], extended(waiting.environment, fields), waiting.site
        )
        self.stack.pop()
        return True

    def operate(self, entry: Entry) -> bool:
        code, control, first = entry.cell.code, self.control, entry.first
        assert code is not None
        operation = code.operation
        assert operation is not None
        if operation.strict == 2 and first is None:
            if not self.take(FIRST_BRANCH):
                return False
            self.first = first = Cell(self.number(), None)
            first.copy(control)
            control.copy(entry.cell)
            return True
        x, y = (first or control).shown(), None if first is None else control.shown()
        outcome = decide(operation, x, y)
        if isinstance(outcome, Problem):
            return self.stop(outcome.message, entry.site)
        if not self.take_delta(BRANCH, 0, entry.site, x, y):
            return False
        control.site = entry.site
        if isinstance(outcome, Named):
            self.go_to_variable(self.primitives[outcome.name])
        elif not isinstance(outcome, Choice):
            self.weigh(weight(x, y))
            control.become(ATOM, NO_PARTS)
            control.value = outcome
        elif outcome is SECOND_OPERAND or outcome is THIRD_OPERAND:
            branch = code.parts[1 if outcome is SECOND_OPERAND else 2]
            self.enclose(control, branch, entry.cell.environment, entry.site)
        elif isinstance(outcome, Expansion):
            self.expand(outcome, control.parts if first is None else first.parts + control.parts)
        elif isinstance(outcome, Part):
            self.go_to_variable((first or control).parts[outcome.position])
        return True

    def expand(self, expansion: Expansion, fields: list[Cell]) -> None:
        self.control.close(template_code(expansion.template, restricted), extended(None, fields))

    def go_to_variable(self, cell: Cell) -> None:
        self.control.close(self.first_variable, Environment(cell, None))

    def stop(self, message: str, site: Site | None = None) -> bool:
        waiting = [entry.site for entry in self.stack[-WAITING_SITES:]]
        self.fault = Fault(message, [site or self.control.site, *waiting[::-1]])
        return False


def _cell_of(variable: Code, environment: Environment | None) -> Cell:
    cell = variable.cell
    if cell is None:
        for _ in range(variable.index):
            assert environment is not None
            environment = environment.rest
        assert environment is not None
        cell = environment.cell
    assert cell is not None
    return cell
