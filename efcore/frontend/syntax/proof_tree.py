"""The syntax tree of a proof. Only what may be a variable is a `Name`."""

from efcore.core.records import record
from efcore.frontend.syntax.tree import Name, Node


@record
class Word(Node):
    """A keyword, a relation, or the name of a proof, a law or a method."""

    text: str


@record
class Term(Node):
    """One that is missing or has a syntax error has no `expression`, but only `loose` names."""

    expression: Node | None
    loose: list[Name]


@record
class Reason(Node):
    name: Word
    variable: Name | None


@record
class Braces(Node):
    """Its span is empty if a step has none."""

    reasons: list[Reason]
    is_hole: bool = False


@record
class Step(Node):
    relation: Word
    braces: Braces
    term: Term


@record
class Chain(Node):
    label: Word | None
    first: Term | None
    steps: list[Step]


@record
class Renaming(Node):
    """`[l/x, r/y]` has the `new` names `l` and `r`."""

    new: list[Name]
    old: list[Name]


@record
class Proof(Node):
    """One that `is_broken` has an error outside its terms."""

    keyword: Word
    name: Word
    parameters: list[Name]
    left: Term
    relation: Word
    right: Term
    by: Word | None
    method: Word | None
    renamings: list[Renaming]
    chains: list[Chain]
    is_broken: bool

    @property
    def steps(self) -> list[Step]:
        return [step for chain in self.chains for step in chain.steps]

    @property
    def reasons(self) -> list[Reason]:
        return [reason for step in self.steps for reason in step.braces.reasons]
