"""The refactorings whose side conditions hold at a selection."""

from contextlib import suppress

from efcore.core.limits import deep_recursion
from efcore.frontend.analysis.module import Module
from efcore.frontend.refactoring.betas import beta, case_beta
from efcore.frontend.refactoring.laws import Refactoring
from efcore.frontend.refactoring.lets import flatten, inline, remove_dead
from efcore.frontend.refactoring.place import Place
from efcore.frontend.refactoring.rewriting import NotApplicableError
from efcore.frontend.refactoring.sharing import float_out, share
from efcore.frontend.refactoring.unfolding import value_beta

# Editors ask at every move of the cursor, and a definition this long is a table of data.
_LONGEST_UNIT = 10_000


def refactorings_at(module: Module, start: int, end: int) -> list[Refactoring]:
    placed = module.unit_at(start)
    if placed is None or not placed.unit.has_value or len(placed.unit.text) > _LONGEST_UNIT:
        return []
    place, offers = Place(module, placed, start, end), []
    if not place.path or place.is_quoted(place.path[-1]):
        return []
    for law in (beta, case_beta, value_beta, inline, remove_dead, flatten, float_out, share):
        with suppress(NotApplicableError), deep_recursion():
            offers.append(law(place))
    return offers
