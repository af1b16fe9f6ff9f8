"""Work that has been charged to source."""

from collections.abc import Iterable
from typing import NamedTuple

Span = tuple[int, int]


class Charge(NamedTuple):
    """`copied` are the copies of the site's own node, and `entered` the betas on its lambda."""

    beta: int = 0
    delta: int = 0
    copies: int = 0
    copied: int = 0
    entered: int = 0


Charges = dict[Span, Charge]
"""Those of one unit."""


def total(charges: Iterable[Charge]) -> Charge:
    return Charge(*map(sum, zip(*charges, strict=True)))


def merged(several: Iterable[Charges]) -> Charges:
    result: Charges = {}
    for charges in several:
        for span, charge in charges.items():
            result[span] = total([result[span], charge]) if span in result else charge
    return result
