"""Where the names of a file's proofs are given and cited."""

from typing import NamedTuple

from efcore.core.laws import LAWS
from efcore.frontend.analysis.goals import Location
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.syntax.proof_tree import Proof, Word


class Mention(NamedTuple):
    """A proof's name, in the proof at `placed`."""

    module: Module
    placed: Placed
    word: Word

    @property
    def location(self) -> Location:
        start, end = self.placed.offset + self.word.start, self.placed.offset + self.word.end
        return Location(self.module.key, self.module.lines, start, end)

    @property
    def is_definition(self) -> bool:
        return self.word is proof_in(self.placed).name


def proof_in(placed: Placed) -> Proof:
    assert isinstance(placed.unit.node, Proof)
    return placed.unit.node


def mentions_at(module: Module, offset: int) -> list[Mention]:
    """Every mention of the proof that is named at the offset, with its definition first."""
    placed = module.unit_at(offset)
    if placed is None or not placed.unit.is_proof:
        return []
    at = offset - placed.offset
    name = next((each.text for each in _names(placed) if each.start <= at <= each.end), None)
    found = [
        Mention(module, each, word)
        for each in module.proofs
        for word in _names(each)
        if word.text == name
    ]
    found.sort(key=lambda mention: not mention.is_definition)
    return found if found and found[0].is_definition else []


def _names(placed: Placed) -> list[Word]:
    proof = proof_in(placed)
    return [proof.name, *[each.name for each in proof.reasons if each.name.text not in LAWS]]
