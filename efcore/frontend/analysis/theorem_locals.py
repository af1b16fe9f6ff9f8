"""A proof `by theorem` begins with a function's body, so its first step may name its locals."""

from typing import NamedTuple

from efcore.core.laws import THEOREM
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.proof_tree import Proof


class Local(NamedTuple):
    placed: Placed
    binder: Binder


def borrowed_locals(module: Module, placed: Placed) -> dict[tree.Name, Local]:
    """The unit's names that mean such a local. Its own analysis cannot see into other units."""
    proof = placed.unit.node
    if not (isinstance(proof, Proof) and proof.method and proof.method.text == THEOREM.name):
        return {}
    claimed = [each.target for each in tree.walk(proof.left) if isinstance(each, tree.Name)]
    homes = [
        module.definitions[each.key.name]
        for each in claimed
        if isinstance(each, Symbol) and each.key.module == module.key
    ]
    defined: dict[str, Local] = {}
    for home in homes:
        for binder in (each for scope in home.unit.scopes for each in scope.binders.values()):
            if binder.kind == "defined":
                defined.setdefault(binder.name, Local(home, binder))
    firsts = [chain.steps[0] for chain in proof.chains if chain.steps and chain.first is None]
    named = [each.variable for step in firsts for each in step.braces.reasons if each.variable]
    return {name: defined[name.text] for name in named if name.text in defined}
