"""What checking says of a proof. Spans count from its start, and backquotes mark code."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from efcore.core.proofs import Span

Status = Literal["proved", "assumed", "unfinished", "failed"]
Kind = Literal["wrong", "hole", "unfinished"]


class Fix(NamedTuple):
    """Replaces a span. Later lines of `text` are to be indented as far as the span's start."""

    title: str
    span: Span
    text: str


@dataclass
class Remark:
    """A `wrong` step is an error. A `hole`, or a chain that is `unfinished`, is not."""

    kind: Kind
    span: Span
    message: str
    fixes: list[Fix] = field(default_factory=list)


class NextStep(NamedTuple):
    """A line `relation {reasons} term` that can follow a chain's last term.

    `focus` is the part of that term which it works on, if that is in the proof's own text.
    """

    title: str
    relation: str
    reasons: str
    term: str
    focus: Span | None


@dataclass
class Opening:
    """Where a chain ends short of its goal. Its `steps` are for a cursor in `span`.

    A new line goes after `end`. `label` is `left` or `right` if that chain has yet to be begun.
    """

    span: Span
    end: int
    steps: list[NextStep]
    label: str | None = None


@dataclass
class Verdict:
    """`rests_on` words each conjecture, assumption and unproved lemma that it uses.

    `seconds` is the time of its slowest step.
    """

    name: str
    status: Status
    steps: int = 0
    rests_on: list[str] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    openings: list[Opening] = field(default_factory=list)
    seconds: float = 0.0
