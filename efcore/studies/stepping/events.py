"""What a step is, and what is waiting while it is taken."""

from functools import reduce
from typing import Literal, NamedTuple, cast

from efcore.core.records import record
from efcore.core.terms import Key, Site
from efcore.studies.stepping.forms import Apply, Form, Piece, Thing
from efcore.studies.stepping.notes import Chosen

EventKind = Literal["equation", "constant", "primitive"]


@record
class Match:
    """A call, or a `case`, that has begun to test its values and has not chosen yet.

    `values` are the arguments, or else the subject once that is evaluated.
    """

    height: int
    head: Piece
    values: list[Thing]
    is_call: bool = False

    @property
    def call(self) -> Form | None:
        """How it looked."""
        return reduce(Apply, self.values, cast(Form, self.head)) if self.is_call else None


class Event(NamedTuple):
    """The next step. `caller` is the user's own expression that led to it."""

    kind: EventKind
    redex: Thing
    height: int
    site: Site | None
    caller: Site | None = None
    match: Match | None = None
    chosen: Chosen | None = None
    constant: Key | None = None
