"""Tells which units' values an edit can have changed."""

from efcore.core.components import strong_components
from efcore.frontend.analysis.goals import Modules
from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.unit import Unit
from efcore.library import is_library


def fingerprints(modules: Modules, module: Module, roots: list[Unit]) -> dict[Unit, int]:
    """A hash of each unit's code and of all the code that it can reach."""
    needs: dict[Unit, list[Unit]] = {}

    def needed_by(unit: Unit) -> list[Unit]:
        needs[unit] = [
            modules[key.module].definitions[key.name].unit
            for key in unit.references
            if key.module in modules and not is_library(key.module)
        ]
        return needs[unit]

    found: dict[Unit, int] = {}
    for group in strong_components(roots, needed_by):
        below = frozenset([found[each] for unit in group for each in needs[unit] if each in found])
        together = hash((frozenset([unit.digest for unit in group]), below))
        for unit in group:
            found[unit] = hash((unit.digest, together))
    return found
