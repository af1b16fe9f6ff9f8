"""The heap. A node's depth is the number of lambdas in whose scope it lies.

| Kind     | a        | b      | c     | payload         |
|----------|----------|--------|-------|-----------------|
| APP      | function | arg    |       |                 |
| DELTA    | first    | second | third | `Operation`     |
| SUBST    | body     |        |       | `Substitution`  |
| LAM      | body     |        |       | variable's name |
| VAR      |          |        |       | name            |
| DATA     | first    | second | third | the constructor |
| ATOM     |          |        |       | the atom        |
| INDIRECT | target   |        |       |                 |

Any further children are in `more`. A `case` is a DELTA whose children are its subject, a body for
each test, the default, and then the nodes that stand for its patterns' variables.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from efcore.core.terms import Site
from efcore.machines.operations import A_FUNCTION, FIELD, MATCH, Operation

if TYPE_CHECKING:
    from mypy_extensions import i32

APP: Final = 0
DELTA: Final = 1
SUBST: Final = 2
VAR: Final = 3
LAM: Final = 4
DATA: Final = 5
ATOM: Final = 6
INDIRECT: Final = 7

# A state above zero is the depth of the variable that the node is blocked on.
EVALUATED: Final = 0
UNEVALUATED: Final = -1
RUNNING: Final = -2


class Node:
    """`origin` is the program's node that it is a copy of. Only `specialize` needs that."""

    __slots__ = (
        *("a", "b", "c", "more", "payload"),
        *("depth", "kind", "origin", "serial", "site", "state"),
    )

    def __init__(
        self,
        serial: i32,
        kind: i32,
        depth: i32,
        payload: object,
        site: Site | None,
        a: Node | None,
        b: Node | None,
        c: Node | None,
    ) -> None:
        self.kind = kind
        self.depth = depth
        # Values and variables have nothing to evaluate, so they are born with their tag.
        self.state: i32 = UNEVALUATED if kind < VAR else depth if kind == VAR else EVALUATED
        self.serial = serial
        self.payload = payload
        self.site = site
        self.a = a
        self.b = b
        self.c = c
        self.more: list[Node] | None = None
        self.origin: Node | None = None


class Substitution:
    """What the substitution nodes from one beta share.

    Under `optimal`, one that was made by passing σ through τ has σ as `by` and τ as `base`,
    and `undone` is what the last unswap with `undone_by` made of it.
    """

    __slots__ = (
        *("argument", "bind", "name", "shift", "site"),
        *("first", "first_copy", "second", "second_copy", "later"),
        *("base", "by", "passed", "undone", "undone_by"),
    )

    def __init__(
        self, name: object, site: Site | None, bind: i32, argument: Node, shift: i32
    ) -> None:
        self.bind = bind
        self.shift = shift
        self.name = name
        self.site = site
        self.argument = argument
        # The memo-table. Most have a row or two, for which a dictionary is far too large.
        self.first: Node | None = None
        self.first_copy: Node | None = None
        self.second: Node | None = None
        self.second_copy: Node | None = None
        self.later: dict[Node, Node] | None = None
        self.by: Substitution | None = None
        self.base: Substitution | None = None
        self.undone_by: Substitution | None = None
        self.undone: Substitution | None = None
        self.passed: dict[Substitution, Substitution] | None = None

    def recall(self, original: Node) -> Node | None:
        if original is self.first:
            return self.first_copy
        if original is self.second:
            return self.second_copy
        later = self.later
        return None if later is None else later.get(original)

    def remember(self, original: Node, copy: Node) -> None:
        if self.first is None:
            self.first = original
            self.first_copy = copy
        elif self.second is None:
            self.second = original
            self.second_copy = copy
        elif self.later is None:
            self.later = {original: copy}
        else:
            self.later[original] = copy

    def memo(self) -> dict[Node, Node]:
        rows = [(self.first, self.first_copy), (self.second, self.second_copy)]
        return {original: copy for original, copy in rows if original and copy} | (self.later or {})


def follow(node: Node | None) -> Node:
    """The node at the end of any indirections."""
    assert node is not None
    return _follow_and_shorten(node) if node.kind == INDIRECT else node


def _follow_and_shorten(start: Node) -> Node:
    end = start
    while end.kind == INDIRECT:
        target = end.a
        assert target is not None
        end = target
    while start is not end:
        target = start.a
        assert target is not None
        start.a = end
        start = target
    return end


def rewrite(
    node: Node, kind: i32, payload: object, a: Node | None, b: Node | None, c: Node | None
) -> None:
    """Overwrite the node under evaluation. Its depth must be set first."""
    node.kind = kind
    node.state = RUNNING if kind < VAR else node.depth if kind == VAR else EVALUATED
    node.payload = payload
    node.a = a
    node.b = b
    node.c = c
    node.more = None


def child_at(node: Node, index: int) -> Node:
    if index < 3:
        return follow(node.a if index == 0 else node.b if index == 1 else node.c)
    more = node.more
    assert more is not None
    return follow(more[index - 3])


def with_children(node: Node, parts: list[Node]) -> Node:
    count = len(parts)
    node.a = parts[0] if count > 0 else None
    node.b = parts[1] if count > 1 else None
    node.c = parts[2] if count > 2 else None
    node.more = parts[3:] if count > 3 else None
    return node


def children(node: Node) -> list[Node]:
    found = [follow(child) for child in (node.a, node.b, node.c) if child is not None]
    more = node.more
    if more is not None:
        found += [follow(child) for child in more]
    payload = node.payload
    if isinstance(payload, Substitution):
        found.append(follow(payload.argument))
    return found


def reachable(roots: list[Node], shallowest: int = 0) -> list[Node]:
    """The nodes that can be reached without passing through one that is too shallow."""
    found = list({root: None for root in map(follow, roots) if root.depth >= shallowest})
    seen = set(found)
    index = 0
    while index < len(found):
        for child in children(found[index]):
            if child.depth >= shallowest and child not in seen:
                seen.add(child)
                found.append(child)
        index += 1
    return found


def shown(value: Node) -> object:
    """A value as primitives see it."""
    return value.payload if value.kind > LAM else A_FUNCTION


def operands(node: Node) -> list[Node]:
    """The children, without those that stand for the variables of a `case`."""
    found, operation = children(node), node.payload
    if isinstance(operation, Operation) and operation.code == MATCH:
        return found[: len(operation.tests) + 2]
    return found


def is_field(node: Node) -> bool:
    """Whether it stands for a pattern's variable that is not bound yet."""
    operation = node.payload
    return isinstance(operation, Operation) and operation.code == FIELD
