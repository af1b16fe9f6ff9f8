"""The syntax tree.

Patterns are parsed as expressions. Name resolution copies a tree, filling in each name's `target`
and replacing the nodes marked *parsed* by those marked *resolved*. Spans are relative to the
top-level item, so a tree outlives edits elsewhere in the file.
"""

from collections.abc import Iterator
from typing import Literal as OneOf

from efcore.core.atoms import Atom
from efcore.core.records import record

Associativity = OneOf["left", "right", "none"]


@record
class Node:
    start: int
    end: int


@record
class Name(Node):
    text: str
    target: object = None


@record
class Literal(Node):
    value: Atom


@record
class Wildcard(Node):
    pass


@record
class As(Node):
    name: Name
    pattern: Node


@record
class Bang(Node):
    pattern: Node


@record
class Lazy(Node):
    pattern: Node


@record
class Bracket(Node):
    inner: Node


class Annotated(Bracket):
    """`e :: type`. Only `minBound`, `maxBound` and `toEnum` heed the type."""

    __slots__ = ("inner", "type")

    def __init__(self, start: int, end: int, inner: Node, type_text: str) -> None:
        super().__init__(start, end, inner)
        self.type = type_text


@record
class ToEnum(Node):
    """Resolved: `toEnum` for the type that `sample` has."""

    sample: Atom


@record
class Apply(Node):
    function: Node
    arguments: list[Node]


@record
class Negate(Node):
    operand: Node


@record
class Chain(Node):
    """Parsed: operands with operators between them, before fixities are known."""

    operands: list[Node]
    operators: list[Name]


@record
class Infix(Node):
    """Resolved."""

    left: Node
    operator: Name
    right: Node


@record
class LeftSection(Node):
    operand: Node
    operator: Name


@record
class RightSection(Node):
    operator: Name
    operand: Node


@record
class Tuple(Node):
    items: list[Node]


@record
class TupleConstructor(Node):
    """`(,)`, or a section such as `(, x)`, whose `items` stand at these `places`."""

    size: int
    items: list[Node]
    places: tuple[int, ...]


@record
class List(Node):
    items: list[Node]


@record
class Range(Node):
    first: Node
    second: Node | None
    last: Node | None


@record
class Comprehension(Node):
    element: Node
    qualifiers: list[Node]


@record
class Generator(Node):
    """The qualifier `pattern <- source`. Any other qualifier is a `Locals` or a condition."""

    pattern: Node
    source: Node


@record
class Locals(Node):
    declarations: list[Node]


@record
class Lambda(Node):
    parameters: list[Node]
    body: Node


@record
class Let(Node):
    """One without declarations is a tick, however it was written."""

    declarations: list[Node]
    body: Node


@record
class Where(Node):
    body: Node
    declarations: list[Node]


@record
class If(Node):
    condition: Node
    consequent: Node
    alternative: Node


@record
class Guard(Node):
    qualifiers: list[Node]
    body: Node


@record
class Guards(Node):
    guards: list[Guard]


@record
class Clause(Node):
    """An alternative of a `case`, or one equation of a function, whose name is then `name`."""

    name: Name | None
    patterns: list[Node]
    body: Node


@record
class Case(Node):
    subject: Node
    clauses: list[Clause]


@record
class LambdaCase(Node):
    clauses: list[Clause]


@record
class Do(Node):
    """Each statement is a `Generator`, a `Locals` or an action."""

    statements: list[Node]


@record
class Assignment(Node):
    label: Name
    value: Node


@record
class Record(Node):
    """If `subject` is a constructor this builds or matches a value, and else updates one."""

    subject: Node
    assignments: list[Assignment]


@record
class Quote(Node):
    """Resolved."""

    keyword: Name
    quoted: Node


@record
class Equation(Node):
    """Parsed."""

    left: Node
    body: Node


@record
class Function(Node):
    """Resolved: adjacent equations of one name. A constant has one clause with no patterns."""

    clauses: list[Clause]

    @property
    def name(self) -> Name:
        name = self.clauses[0].name
        assert name is not None
        return name


@record
class PatternBinding(Node):
    """Resolved."""

    pattern: Node
    body: Node


@record
class Signature(Node):
    names: list[Name]
    type: str


@record
class Fixity(Node):
    associativity: Associativity
    precedence: int
    names: list[Name]


@record
class Field(Node):
    """Its span is its type, or else its label."""

    label: Name | None
    is_strict: bool


@record
class Constructor(Node):
    name: Name
    fields: list[Field]
    is_infix: bool


@record
class Data(Node):
    type_name: str
    constructors: list[Constructor]
    is_newtype: bool


@record
class TypeSynonym(Node):
    type_name: str


@record
class Unsupported(Node):
    """A declaration that Ef refuses, and the names that it would define.

    `instance` is a class and the type that it is for.
    """

    names: list[Name]
    reason: str
    instance: tuple[str, str] | None = None


@record
class Entity(Node):
    """An entry in a list of imports or exports. `T(..)` has all members."""

    name: Name
    members: list[Name]
    has_all_members: bool = False
    is_module: bool = False


@record
class Import(Node):
    """`entities` is None if there is no list."""

    module: Name
    is_qualified: bool
    alias: Name | None
    is_hiding: bool
    entities: list[Entity] | None

    @property
    def qualifier(self) -> str:
        return (self.alias or self.module).text


@record
class Header(Node):
    module: Name
    entities: list[Entity] | None


@record
class Query(Node):
    expression: Node


@record
class Broken(Node):
    """A statement with a syntax error, and the name that it seems to define."""

    name: Name | None


def children(node: Node) -> list[Node]:
    found: list[Node] = []
    for field in type(node).__slots__:  # type: ignore[attr-defined]
        value = getattr(node, field)
        if isinstance(value, Node):
            found.append(value)
        elif isinstance(value, list):
            found += value
    return found


def patterns_of(node: Node) -> list[Node]:
    """The children that are patterns. Before it is resolved, an equation's left side is one."""
    if isinstance(node, Clause):
        return node.patterns
    if isinstance(node, Lambda):
        return node.parameters
    if isinstance(node, Equation):
        return [node.left]
    return [node.pattern] if isinstance(node, Generator | PatternBinding) else []


def walk(root: Node) -> Iterator[Node]:
    """Every node, parents first."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(children(node))


def path_to(root: Node, start: int, end: int) -> list[Node]:
    """The nodes that hold the span, outermost first. At a boundary a name is preferred."""
    path: list[Node] = []
    candidates = [root]
    while holding := [node for node in candidates if node.start <= start and end <= node.end]:
        path.append(min(holding, key=lambda node: (not isinstance(node, Name), -node.start)))
        candidates = children(path[-1])
    return path


def unbracketed(node: Node) -> Node:
    while isinstance(node, Bracket):
        node = node.inner
    return node
