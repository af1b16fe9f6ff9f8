"""One machine for every strategy. A stack holds the path to the redex, so none is searched for."""

from typing import Final

from efcore.core.terms import Site
from efcore.machines.calculus import rules
from efcore.machines.calculus.rules import Row
from efcore.machines.closures.heap import (
    APPLICATION,
    APPLY,
    ATOM,
    BINDING,
    CASE,
    CLOSURE,
    CONS,
    DATA,
    DELTA,
    FILLING,
    FUNCTION,
    GLOBAL,
    INDIRECTION,
    LET,
    MU,
    NO_PARTS,
    PRIMITIVE,
    SELECTION,
    VARIABLE,
    Cell,
    Code,
    Environment,
    extended,
    follow,
    has_garbage,
    reach,
    trimmed,
)
from efcore.machines.closures.translate import Image, template_code
from efcore.machines.interface import BLACK_HOLE, WAITING_SITES, Fault, Machine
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

# What came of looking at a cell.
FIRED: Final = 0
MOVED: Final = 1  # no rule fired, but the path to the redex has changed
STOPPED: Final = 2
FINISHED: Final = 3


class Task:
    """An entry of `path` is a cell under evaluation, or a single indirection to one."""

    def __init__(self) -> None:
        self.path: list[Cell] = []
        self.uncollected: list[Cell] = []


class CalculusMachine(Machine):
    def __init__(self, image: Image, row: Row, options: tuple[str, ...]) -> None:
        super().__init__()
        self.serial = self.serial_before_reduction = image.size
        self.top = image.root
        self.goal = image.root
        self.globals = list(image.keys)
        self.primitives = image.primitives
        self.first_variable = image.first_variable
        self.task = Task()
        self.shares_address = row.shares_address
        self.enters_environment = row.enters_environment
        self.is_strict = row.enters_argument and not row.is_parallel
        self.unfolds = "unfold" in options
        self.collects = "collect" in options
        self.trims_all = "trim" in options
        self.trims_waiting = self.trims_all or "trim-n" in options

    def root(self) -> object:
        return self.top

    def demand(self, value: object) -> None:
        assert isinstance(value, Cell)
        self.goal = follow(value)
        self.is_value(None, self.goal)

    def answer(self) -> object:
        return follow(self.goal).shown()

    def parts(self) -> list[object]:
        return [*follow(self.goal).parts]

    def roots(self) -> list[Cell]:
        return [self.top, *self.globals, *self.task.path]

    def live(self) -> list[object]:
        return reach(self.roots(), set(), True)

    def run(self) -> bool:
        while True:
            result = self.advance()
            if result != FIRED:
                return result == FINISHED

    def advance(self) -> int:
        """Find the current task's next redex, and fire its rule."""
        task = self.task
        if task.uncollected:
            return self.collect(task.uncollected)
        path = task.path
        while path:
            cell = follow(path[-1])
            if cell.kind <= FUNCTION:
                path.pop()
                self.release(cell)
            elif (result := self.look_at(cell)) != MOVED:
                return result
        return FINISHED

    def look_at(self, cell: Cell) -> int:
        kind, code = cell.kind, cell.code
        if kind == APPLICATION:
            return self.application(cell)
        if kind >= FILLING:
            return self.evaluate_parts(cell)
        assert code is not None
        if kind == PRIMITIVE:
            return self.primitive(cell, code)
        if kind == SELECTION:
            return self.selection(cell, code)
        if code.kind <= GLOBAL:
            return self.variable(cell, code)
        if LET <= code.kind <= MU:
            return self.bind(cell, code)
        if code.kind <= DELTA:
            return self.distribute(cell, code)
        return self.fail(str(code.value))

    # Moving along the path

    def is_value(self, parent: Cell | None, needed: Cell) -> bool:
        """If not, it has been put on the path, or else the task cannot go on."""
        if needed.kind <= FUNCTION:
            return True
        if needed.owner is None:
            needed.owner = self.task
            self.task.path.append(needed)
        else:
            self.contend(needed)
        return False

    def contend(self, needed: Cell) -> None:
        self.fail(BLACK_HOLE)

    def waited(self) -> int:
        """What to report after `is_value` has said no."""
        return MOVED if self.fault is None else STOPPED

    def release(self, cell: Cell) -> None:
        cell.owner = None

    def fail(self, message: str) -> int:
        sites: list[Site | None] = [follow(each).site for each in self.task.path[-WAITING_SITES:]]
        self.fault = Fault(message, sites[::-1])
        return STOPPED

    def offer(self, cell: Cell, is_bound: bool) -> None:
        """A new argument, or a cell that has joined an environment, for a spare processor."""

    # Making closures

    def closure(
        self, code: Code, source: Cell, environment: Environment | None, trims: bool
    ) -> Cell:
        self.count_copy(code.site, source.site)
        cell = Cell(self.number(), source.site)
        self.set_closure(cell, code, environment, trims)
        return cell

    def set_closure(
        self, cell: Cell, code: Code, environment: Environment | None, trims: bool
    ) -> None:
        site = self.site_for(code.site, cell.site)
        cell.close(code, trimmed(environment, code.free) if trims else environment)
        if site is not None:
            cell.site = site
        if self.collects and has_garbage(cell):
            self.task.uncollected.append(cell)

    def collect(self, uncollected: list[Cell]) -> int:
        if not self.take(rules.COLLECT):
            return STOPPED
        cell = uncollected.pop()
        cell.environment = trimmed(cell.environment, cell.needs())
        return FIRED

    # The rules

    def distribute(self, cell: Cell, code: Code) -> int:
        """(App) and its kin. What is evaluated at once is not trimmed under Trim-N."""
        kind, environment = code.kind, cell.environment
        if kind == APPLY:
            rule = (
                rules.T_APP
                if self.trims_all
                else rules.T_APP_N
                if self.trims_waiting
                else rules.APP
            )
        else:
            rule = rules.CON if kind == CONS else rules.SEL if kind == CASE else rules.PRIM
        if not self.take(rule):
            return STOPPED
        parts = [
            self.closure(
                code.parts[0],
                cell,
                environment,
                self.trims_waiting if kind == CONS else self.trims_all,
            )
        ]
        if kind == CASE:
            cell.kind, cell.parts = SELECTION, parts
            if self.trims_waiting:
                cell.environment = trimmed(environment, code.free_in_alternatives)
            elif self.collects and has_garbage(cell):
                self.task.uncollected.append(cell)
            return FIRED
        for index in range(1, len(code.parts)):
            parts.append(self.closure(code.parts[index], cell, environment, self.trims_waiting))
        if kind == DELTA:
            cell.become(PRIMITIVE, parts)
            cell.code = code
        elif kind == APPLY:
            cell.become(APPLICATION, parts)
            parts[1].is_branch = code.is_branch
            self.offer(parts[1], False)
        else:
            cell.become(FILLING if self.is_strict else DATA, parts)
            cell.value = code.value
            for part in parts:
                self.offer(part, False)
        return FIRED

    def application(self, cell: Cell) -> int:
        function, argument = follow(cell.parts[0]), follow(cell.parts[1])
        if not self.is_value(cell, function):
            return self.waited()
        code = function.code
        if code is None:
            return self.fail(not_a_function(function.shown()))
        if self.is_strict and not code.is_lazy and not self.is_value(cell, argument):
            return self.waited()
        rule = rules.TB_W if self.trims_all else rules.B_W
        entered = None if code.site is None else function.site
        if not self.take_beta(rule, cell.serial, cell.site, entered):
            return STOPPED
        if entered is not None and self.profiler is not None:
            cell.site = self.site_for(entered, cell.site)
        body = code.parts[0]
        is_dropped = self.trims_all and not body.free & 1
        argument.name = argument.name or code.names[0]
        self.set_closure(
            cell, body, Environment(None if is_dropped else argument, function.environment), False
        )
        self.offer(argument, True)
        return FIRED

    def variable(self, cell: Cell, code: Code) -> int:
        bound, environment = code.cell, cell.environment
        if code.kind == VARIABLE:
            assert environment is not None
            if cell.index:
                if not self.take(rules.R_VAR):
                    return STOPPED
                cell.index -= 1
                cell.environment = environment.rest
                return FIRED
            bound = environment.cell
        assert bound is not None
        bound = follow(bound)
        if self.shares_address:
            return self.share(cell, bound)
        if self.enters_environment and not self.can_move(bound) and not self.is_value(cell, bound):
            return self.waited()
        if not self.take(rules.F_VAR_E):
            return STOPPED
        self.count_copy(bound.site, cell.site)
        cell.copy(bound)
        self.copied(bound, cell)
        return FIRED

    def can_move(self, bound: Cell) -> bool:
        """Nothing else will ask for a branch, so there is no need to wait and update it."""
        return bound.is_branch and bound.kind == CLOSURE and bound.owner is None

    def copied(self, original: Cell, copy: Cell) -> None:
        """After (FVarE)."""

    def share(self, cell: Cell, bound: Cell) -> int:
        if bound.kind > FUNCTION and bound.owner is not None:
            return self.fail(BLACK_HOLE)
        if not self.take(rules.F_VAR_G):
            return STOPPED
        bound.owner = self.task
        cell.become(INDIRECTION, [bound])
        # Pointing past the chain is what lets a loop run in constant space.
        self.task.path[-1].parts[0] = bound
        return FIRED

    def bind(self, cell: Cell, code: Code) -> int:
        """(Let) and (Cycle) on a let, and (Unfold) on a member of a recursive one."""
        group = code.parts[0] if code.kind == MU else code
        cycles = group.is_recursive and not self.unfolds
        if not self.take(rules.UNFOLD if code.kind == MU else rules.CYCLE if cycles else rules.LET):
            return STOPPED
        outer = inner = cell.environment
        cells = [Cell(self.number(), cell.site) for _ in group.names]
        for each in cells:
            inner = Environment(each, inner)
        for index, each in enumerate(cells):
            value = (
                group.unfoldings[index] if group.is_recursive and not cycles else group.parts[index]
            )
            self.count_copy(value.site, cell.site)
            self.set_closure(each, value, inner if cycles else outer, self.trims_waiting)
            each.name = group.names[index]
            self.offer(each, True)
        self.weigh(len(cells) >> 3)
        body = group.parts[code.index if code.kind == MU else -1]
        if self.is_strict and code.kind == LET:
            # The body waits in a cell of its own until the definitions are values, last first.
            strict = [each for index, each in enumerate(cells) if group.is_strict[index]]
            cell.become(
                BINDING, [self.closure(body, cell, inner, self.trims_waiting), *strict[::-1]]
            )
        else:
            self.set_closure(cell, body, inner, self.trims_all)
        return FIRED

    def evaluate_parts(self, cell: Cell) -> int:
        parts = cell.parts
        if cell.kind == FILLING:
            for part in parts:
                if not self.is_value(cell, part):
                    return self.waited()
            cell.kind = DATA
            return MOVED
        while len(parts) > 1:
            if not self.is_value(cell, parts[-1]):
                return self.waited()
            parts.pop()
        cell.copy(parts[0])
        return MOVED

    def selection(self, cell: Cell, code: Code) -> int:
        subject = follow(cell.parts[0])
        if not self.is_value(cell, subject):
            return self.waited()
        operation, shown = code.operation, subject.shown()
        assert operation is not None
        chosen = select(operation, shown)
        if isinstance(chosen, Problem):
            return self.fail(chosen.message)
        rule = rules.T_CASE if self.trims_all else rules.CASE
        if not self.take_delta(rule, cell.serial, cell.site, shown, operation.constant):
            return STOPPED
        if isinstance(chosen, Expansion):
            other_view = Cell(self.number(), cell.site)
            other_view.close(template_code(chosen.template), extended(None, subject.parts))
            cell.parts = [other_view]
            return FIRED
        assert isinstance(chosen, int)
        environment = cell.environment
        if chosen < len(operation.tests):
            environment = extended(environment, subject.parts)
            for part in subject.parts:
                self.offer(part, True)
        self.set_closure(cell, code.parts[chosen + 1], environment, self.trims_all)
        return FIRED

    def primitive(self, cell: Cell, code: Code) -> int:
        operation, first = code.operation, follow(cell.parts[0])
        assert operation is not None
        last = follow(cell.parts[operation.strict - 1])
        if not (self.is_value(cell, first) and self.is_value(cell, last)):
            return self.waited()
        x, y = first.shown(), last.shown() if operation.strict == 2 else None
        outcome = decide(operation, x, y)
        if isinstance(outcome, Problem):
            return self.fail(outcome.message)
        if not self.take_delta(operation.reduced, cell.serial, cell.site, x, y):
            return STOPPED
        if isinstance(outcome, Named):
            cell.close(self.first_variable, Environment(self.primitives[outcome.name], None))
        elif not isinstance(outcome, Choice):
            self.weigh(weight(x, y))
            cell.become(ATOM, NO_PARTS)
            cell.value = outcome
        elif outcome is SECOND_OPERAND or outcome is THIRD_OPERAND:
            cell.copy(cell.parts[1 if outcome is SECOND_OPERAND else 2])
        elif isinstance(outcome, Expansion):
            fields = first.parts + last.parts if operation.strict == 2 else first.parts
            cell.close(template_code(outcome.template), extended(None, fields))
        elif isinstance(outcome, Part):
            cell.close(self.first_variable, Environment(first.parts[outcome.position], None))
        return FIRED
