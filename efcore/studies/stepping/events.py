"""What a step is, and what is waiting while it is taken."""

from typing import Literal, NamedTuple

from efcore.core.records import record
from efcore.core.terms import Key, Site
from efcore.studies.stepping.forms import Form, Piece, Thing
from efcore.studies.stepping.notes import Chosen

EventKind = Literal["equation", "constant", "primitive"]


@record
class Match:
    """A call, or a `case`, that has begun to test its values and has not chosen yet.

    `values` are the arguments, or else the subject once that is evaluated. `call` is how it looked.
    """

    height: int
    head: Piece
    values: list[Thing]
    call: Form | None = None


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
