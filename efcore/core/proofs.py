"""A proof as it was written, in core terms. Every span counts from the start of its proof."""

from typing import NamedTuple

from efcore.core.laws import Relation
from efcore.core.pretty import Vocabulary
from efcore.core.program import Code
from efcore.core.records import record
from efcore.core.terms import Key, Variable


class Span(NamedTuple):
    start: int
    end: int


class Word(NamedTuple):
    text: str
    span: Span


@record
class Written:
    """A term, as lambdas of the proof's parameters. `code` is None if it has a static error."""

    code: Code | None
    text: str
    span: Span


@record
class Reason:
    """A law or an earlier proof, and perhaps the variable that it is to be used on."""

    name: Word
    variable: Word | None


@record
class Step:
    """`braces` spans the reasons with their braces, and is empty without them. `{?}` is a hole."""

    relation: Relation
    relation_span: Span
    reasons: list[Reason]
    is_hole: bool
    braces: Span
    term: Written


@record
class Chain:
    """`label` is an induction's `left` or `right`. With no `first` it starts where it must."""

    label: Word | None
    first: Written | None
    steps: list[Step]


@record
class Proof:
    """`renamings` are an induction's `[t/x]`, each from parameters to the names that replace them.

    `end` is where its last term ends. One that `is_broken` has a syntax error, and may lack parts.
    """

    name: Word
    is_assumption: bool
    parameters: list[Variable]
    left: Written
    relation: Relation
    relation_span: Span
    right: Written
    method: Word | None
    renamings: list[tuple[dict[str, str], Span]]
    chains: list[Chain]
    end: int
    is_broken: bool = False


@record
class Script:
    """A file's proofs in order, with every definition that they can reach."""

    proofs: list[Proof]
    definitions: dict[Key, Code]
    vocabulary: Vocabulary
