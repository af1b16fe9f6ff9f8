"""Finds the checks that `ef test` would count."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Final, Literal, NamedTuple

from efcore.core.atoms import shorten
from efcore.frontend.analysis.lemmas import proof_in
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.syntax.proofs import PROOF_KEYWORDS

Kind = Literal["expectation", "proof"]

_LONGEST_NAME: Final = 80
_SIGN_OF_A_CHECK: Final = re.compile("|".join([r"--\s+=>", *PROOF_KEYWORDS]))


class Check(NamedTuple):
    """`id` stays the same when other parts of the file are edited."""

    id: str
    kind: Kind
    name: str
    placed: Placed


def may_hold_checks(text: str) -> bool:
    """Far quicker than analysing the text."""
    return _SIGN_OF_A_CHECK.search(text) is not None


def checks_of(module: Module) -> list[Check]:
    checks, seen = [], Counter[tuple[Kind, str]]()
    for placed in module.units:
        for kind, name in _named(placed):
            seen[kind, name] += 1
            checks.append(Check(f"{kind} {seen[kind, name]} {name}", kind, name, placed))
    return checks


def _named(placed: Placed) -> Iterator[tuple[Kind, str]]:
    if placed.unit.is_proof:
        yield "proof", proof_in(placed).name.text
    if placed.expectation is not None:
        text = ", ".join(placed.unit.names) or " ".join(placed.unit.text.split())
        yield "expectation", shorten(text, _LONGEST_NAME)
