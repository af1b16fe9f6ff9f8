"""What a derivation says at one of its terms."""

from typing import NamedTuple

from efcore.core.terms import Site


class Marked(NamedTuple):
    """Text, in which `redex` is the part that is reduced next."""

    before: str
    redex: str = ""
    after: str = ""

    @property
    def text(self) -> str:
        return "".join(self)


class Reason(NamedTuple):
    """Why one term becomes the next. `source` is where `text` is quoted from, if it is a quotation.

    `caller` is the user's own expression that led to it, and `inside` the library function at work.
    """

    kind: str
    text: str
    source: Site | None = None
    caller: Site | None = None
    inside: str | None = None

    @property
    def is_prose(self) -> bool:
        """Otherwise it is code."""
        return self.kind in ("range", "library", "call", "choice")


class Wait(NamedTuple):
    """Why a call stays as it is. A guard is not part of the term, so `state` says how far it is."""

    text: str
    state: Marked | None = None


class Line(NamedTuple):
    """`reason` led to it and `ahead` leads on. A term that `is_cut` has `…` for some parts."""

    number: int
    term: Marked
    reason: Reason | None
    ahead: Reason | None
    waits: list[Wait]
    is_cut: bool = False
