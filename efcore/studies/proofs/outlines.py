"""A normal form apart from its ticks, and the ticks on the way to each of its results."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from efcore.studies.proofs.kernel.facts import Step
from efcore.studies.proofs.kernel.syntax import (
    Case,
    Let,
    Omega,
    Path,
    Term,
    at,
    form_of,
    in_order,
    replaced,
    ticked,
)


class Outline(NamedTuple):
    """The ticks before a `case` count in each branch. Equal skeletons have matching `places`."""

    skeleton: tuple[Hashable, ...]
    ticks: tuple[int, ...]
    places: list[Path]


def outline_of(normal: Term) -> Outline:
    skeleton: list[Hashable] = []
    ticks, places = [], []
    inherited: dict[Path, tuple[int, Path]] = {}
    for path, term, uses in in_order(normal):
        count, place = inherited.get(path, (0, path))
        if isinstance(term, Let):
            inherited[(*path, len(term.binds))] = count + term.cost, place
            skeleton += [len(term.binds)] * bool(term.binds)
            continue
        skeleton += [form_of(term), *uses]
        branches = range(1, len(term.parts)) if isinstance(term, Case) else ()
        if live := [(*path, n) for n in branches if not isinstance(term.parts[n], Omega)]:
            inherited.update({each: (count, each) for each in live})
        else:
            ticks.append(count)
            places.append(place)
    return Outline(tuple(skeleton), tuple(ticks), places)


def padded(normal: Term, own: Outline, wanted: Sequence[int], rule: str) -> tuple[Term, list[Step]]:
    """The term with at least the ticks that are wanted, and steps that take the new ones out."""
    extras = sorted(zip(own.places, wanted, own.ticks, strict=True))
    steps = [Step(rule, place, more - less) for place, more, less in extras if more > less]
    for step in reversed(steps):
        assert isinstance(step.choice, int)
        normal = replaced(normal, step.path, ticked(step.choice, at(normal, step.path)))
    return normal, steps
