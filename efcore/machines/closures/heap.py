"""Code, environments and cells."""

from __future__ import annotations

from typing import Final, final

from efcore.core.terms import Site, Term, Variable
from efcore.machines.operations import A_FUNCTION, Operation

# Kinds of code
VARIABLE: Final = 0  # `index`
GLOBAL: Final = 1  # `cell`
LAMBDA: Final = 2  # parts: the body
LITERAL: Final = 3  # `value`
APPLY: Final = 4  # parts: the function and the argument
CONS: Final = 5  # parts: the fields of the constructor `value`
LET: Final = 6  # parts: the values, and then the body
MU: Final = 7  # the value number `index` of the recursive let in parts
CASE: Final = 8  # parts: the subject, a body for each test of `operation`, and the default
DELTA: Final = 9  # parts: the operands of `operation`
FAIL: Final = 10  # `value` is the message

# Kinds of cell. The first three are values.
ATOM: Final = 0  # `value`
DATA: Final = 1  # the constructor `value`; parts
FUNCTION: Final = 2  # code, environment
CLOSURE: Final = 3  # code, environment; for a variable, `index` is what is left of its index
APPLICATION: Final = 4  # parts
PRIMITIVE: Final = 5  # code, parts
SELECTION: Final = 6  # code, environment; parts: the subject
FILLING: Final = 7  # like DATA, but the parts must be values before this is one
BINDING: Final = 8  # parts: a let's body, and the definitions that must first be values
INDIRECTION: Final = 9  # parts: the target


@final
class Scope:
    """The variables that an environment's entries stand for."""

    def __init__(self, variable: Variable, rest: Scope | None) -> None:
        self.variable = variable
        self.rest = rest
        self.size: int = 1 if rest is None else rest.size + 1


@final
class Code:
    """Bit i of `free` is set if the code uses index i."""

    def __init__(self, kind: int, term: Term, scope: Scope | None) -> None:
        self.kind = kind
        self.term = term
        self.scope = scope
        self.site = term.site
        self.parts: list[Code] = []
        self.free = 0
        self.index = 0
        self.value: object = None
        self.cell: Cell | None = None
        self.operation: Operation | None = None
        self.free_in_alternatives = 0
        # Of a let
        self.names: list[str] = []
        self.is_recursive = False
        self.is_strict: list[bool] = []
        self.unfoldings: list[Code] = []
        # Of a lambda: its argument is a branch, which is not evaluated early even by value.
        self.is_lazy = False
        # Of an application: its argument is a branch, which is used once at most.
        self.is_branch = False


@final
class Environment:
    """An entry of None is ⊥: one that has been trimmed away."""

    __slots__ = ("cell", "rest")

    def __init__(self, cell: Cell | None, rest: Environment | None) -> None:
        self.cell = cell
        self.rest = rest


NO_PARTS: Final[list[Cell]] = []


@final
class Cell:
    """What an address holds. `owner` is whoever is evaluating it."""

    __slots__ = (
        *("code", "environment", "index", "kind", "parts", "value"),
        *("is_branch", "name", "owner", "serial", "site", "speculation"),
    )

    def __init__(self, serial: int, site: Site | None) -> None:
        self.serial = serial
        self.site = site
        self.kind = ATOM
        self.code: Code | None = None
        self.environment: Environment | None = None
        self.index = 0
        self.parts = NO_PARTS
        self.value: object = None
        self.name: str | None = None
        self.is_branch = False
        self.owner: object = None
        self.speculation: object = None

    def close(self, code: Code, environment: Environment | None) -> None:
        """Become `code[environment]`. A primitive's code has no site, and keeps the caller's."""
        if code.site is not None:
            self.site = code.site
        if code.kind == LITERAL:
            self.become(ATOM, NO_PARTS)
            self.value = code.value
            return
        self.kind = FUNCTION if code.kind == LAMBDA else CLOSURE
        self.code = code
        self.environment = environment
        self.index = code.index
        self.parts = NO_PARTS

    def become(self, kind: int, parts: list[Cell]) -> None:
        self.kind = kind
        self.parts = parts
        self.code = None
        self.environment = None

    def copy(self, other: Cell) -> None:
        self.kind = other.kind
        self.code = other.code
        self.environment = other.environment
        self.index = other.index
        self.parts = other.parts
        self.value = other.value
        if other.site is not None:
            self.site = other.site

    def needs(self) -> int:
        """The entries of its environment that it can still use, as a mask."""
        code = self.code
        if code is None:
            return 0
        if self.kind == SELECTION:
            return code.free_in_alternatives
        return 1 << self.index if code.kind == VARIABLE else code.free

    def shown(self) -> object:
        """A value as primitives see it."""
        return A_FUNCTION if self.kind == FUNCTION else self.value


def follow(cell: Cell) -> Cell:
    if cell.kind != INDIRECTION:
        return cell
    end = cell
    while end.kind == INDIRECTION:
        end = end.parts[0]
    while cell is not end:
        target = cell.parts[0]
        cell.parts[0] = end
        cell = target
    return end


def trimmed(environment: Environment | None, needed: int) -> Environment | None:
    """The paper's s|I: ⊥ for each entry that is not needed, and nothing after the last that is."""
    kept: list[Cell | None] = []
    while needed and environment is not None:
        kept.append(environment.cell if needed & 1 else None)
        environment = environment.rest
        needed >>= 1
    result: Environment | None = None
    while kept:
        result = Environment(kept.pop(), result)
    return result


def extended(environment: Environment | None, cells: list[Cell]) -> Environment | None:
    for cell in cells:
        environment = Environment(cell, environment)
    return environment


def has_garbage(cell: Cell) -> bool:
    environment, needed = cell.environment, cell.needs()
    while environment is not None:
        if environment.cell is not None and not needed & 1:
            return True
        environment = environment.rest
        needed >>= 1
    return False


def referents(cell: Cell, with_garbage: bool) -> list[Cell]:
    found = [follow(part) for part in cell.parts]
    environment, needed = cell.environment, -1 if with_garbage else cell.needs()
    while environment is not None and needed:
        entry = environment.cell
        if entry is not None and needed & 1:
            found.append(follow(entry))
        environment = environment.rest
        needed >>= 1
    return found


def reach(roots: list[Cell], seen: set[Cell], with_garbage: bool) -> list[object]:
    """The cells that the roots lead to and that have not been seen. They are then."""
    found: list[object] = []
    pending = [follow(root) for root in roots]
    while pending:
        cell = pending.pop()
        if cell not in seen:
            seen.add(cell)
            found.append(cell)
            pending += referents(cell, with_garbage)
    return found
