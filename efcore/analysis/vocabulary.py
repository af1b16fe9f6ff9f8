"""What tools that write Ef, or name its functions, need to know about a goal's scope."""

from efcore.analysis.builtins import BUILTIN_SYMBOLS
from efcore.analysis.goals import Goal
from efcore.core.pretty import Vocabulary
from efcore.core.terms import Site
from efcore.syntax import tree


def vocabulary_of(goal: Goal) -> Vocabulary:
    symbols = goal.module.symbols
    needed = {key.name for key in goal.program.definitions}
    return Vocabulary(
        {name: symbols[name].fixity for name in needed if name in symbols},
        frozenset(name for name, symbol in BUILTIN_SYMBOLS.items() if symbols[name] != symbol),
        frozenset(name for name, symbol in symbols.items() if symbol.kind == "constructor"),
    )


def function_entries(goal: Goal) -> dict[str, list[Site]]:
    """For each named function that the goal can reach, the site that a call to it enters."""
    units = [goal.unit] if goal.unit else []
    keys = sorted(goal.program.definitions, key=lambda key: key.module != goal.module.key)
    units += [goal.modules[key.module].defining(key.name).unit for key in keys]
    entries: dict[str, list[Site]] = {}
    for unit in dict.fromkeys(units):
        for node in tree.walk(unit.node):
            if isinstance(node, tree.Function) and node.clauses[0].patterns:
                name = node.name
                if node is unit.node or unit.key.module != goal.module.prelude:
                    entries.setdefault(name.text, []).append(Site(unit.key, name.start, name.end))
    return entries
