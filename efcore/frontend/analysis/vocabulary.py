"""What tools that write Ef, or name its functions, need to know about a goal's scope."""

from efcore.core.pretty import Vocabulary
from efcore.core.terms import Key, Site
from efcore.frontend.analysis.builtins import BUILTIN_SYMBOLS
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.syntax import tree
from efcore.library import is_library


def vocabulary_of(goal: Goal) -> Vocabulary:
    symbols = goal.module.symbols
    visible = nameable_in(goal)
    constructors = [name for name, symbol in symbols.items() if symbol.kind == "constructor"]
    return Vocabulary(
        {name: symbols[name].fixity for name in (*constructors, *(key.name for key in visible))},
        frozenset(name for name in BUILTIN_SYMBOLS if not _means(goal, Key("", name))),
        frozenset(constructors),
        goal.module.dialect.haskell,
    )


def nameable_in(goal: Goal) -> frozenset[Key]:
    """The definitions that the goal needs and that their own names mean where it stands."""
    return frozenset(key for key in goal.program.definitions if _means(goal, key))


def _means(goal: Goal, key: Key) -> bool:
    symbol = goal.module.symbols.get(key.name)
    return (
        symbol is not None and symbol.key == key and not (goal.scope and goal.scope.find(key.name))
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
                if node is unit.node or not is_library(unit.key.module):
                    entries.setdefault(name.text, []).append(Site(unit.key, name.start, name.end))
    return entries
