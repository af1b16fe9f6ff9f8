"""Work that has been charged to source."""

from collections.abc import Iterable
from typing import NamedTuple

from efcore.core.terms import Site

Span = tuple[int, int]


class Account(NamedTuple):
    """A span of one unit. `inside` is where the work was done, if in code that the span called."""

    start: int
    end: int
    inside: Site | None = None


class Charge(NamedTuple):
    """`copied` are the copies of the site's own node, and `entered` the betas on its lambda."""

    beta: int = 0
    delta: int = 0
    copies: int = 0
    copied: int = 0
    entered: int = 0

    @property
    def work(self) -> int:
        return self.beta + self.delta


Charges = dict[Account, Charge]
"""Those of one unit."""


def total(charges: Iterable[Charge]) -> Charge:
    return Charge(*map(sum, zip(*charges, strict=True)))


def merged(several: Iterable[Charges]) -> Charges:
    result: Charges = {}
    for charges in several:
        for account, charge in charges.items():
            add(result, account, charge)
    return result


def add(charges: Charges, account: Account, charge: Charge) -> None:
    charges[account] = total([charges[account], charge]) if account in charges else charge
