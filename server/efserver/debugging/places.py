"""The places in a file at which a step can be taken, and the one that a breakpoint means."""

from collections.abc import Iterator
from typing import NamedTuple

from efcore.frontend.analysis.goals import Goal
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.syntax import tree


class Place(NamedTuple):
    """A step is taken here if the text that it quotes starts at one of the offsets in `steps`."""

    start: int
    end: int
    steps: frozenset[int]
    is_query: bool = False


def places_in(module: Module) -> list[Place]:
    """In order, with each before those inside it."""
    found = [place for placed in module.units for place in _places(placed)]
    return sorted(found, key=lambda place: (place.start, -place.end))


def _places(placed: Placed) -> Iterator[Place]:
    def place(node: tree.Node, steps: list[tree.Node]) -> Place:
        starts = frozenset(placed.offset + each.start for each in steps)
        return Place(placed.offset + node.start, placed.offset + node.end, starts)

    root = placed.unit.node
    if placed.unit.is_proof:
        return
    if placed.is_query:
        yield place(root, [root])._replace(is_query=True)
    elif placed.unit.is_constant:
        yield place(root, [root])
    for node in tree.walk(root):
        if isinstance(node, tree.Lambda | tree.Comprehension):
            yield place(node, [node])
        elif isinstance(node, tree.Clause) and node.patterns:
            body = node.body.body if isinstance(node.body, tree.Where) else node.body
            guards: list[tree.Node] = [*body.guards] if isinstance(body, tree.Guards) else []
            yield place(node, guards or [node])
            yield from (place(guard, [guard]) for guard in guards)


def chosen_places(
    module: Module, places: list[Place], line: int, offset: int | None
) -> list[Place]:
    """Those that start on the line, or else the one that it continues, or else the next.

    With an `offset`, it is the innermost that holds that.
    """
    line_of = module.lines.line_of
    if offset is not None and (around := [e for e in places if e.start <= offset < e.end]):
        return around[-1:]
    around = [each for each in places if line_of(each.start) < line <= line_of(each.end)]
    later = [each for each in places if line_of(each.start) >= line]
    if around and not (later and line_of(later[0].start) == line):
        return around[-1:]
    outermost: list[Place] = []
    for each in later:
        is_beside = not outermost or each.start >= outermost[-1].end
        if is_beside and line_of(each.start) == line_of(later[0].start):
            outermost.append(each)
    return outermost


def is_reachable(goal: Goal, module: Module, place: Place) -> bool:
    """Whether the goal mentions its definition, however indirectly."""
    placed = module.unit_at(place.start)
    if placed is None or (placed.unit is goal.unit and placed.offset == goal.origin):
        return placed is not None
    keys = {key[:2] for key in goal.program.definitions}
    return any((module.key, name) in keys for name in placed.unit.names)
