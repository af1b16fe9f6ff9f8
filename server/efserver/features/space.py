"""`ef/space`: what holds the heap of a selection, and the quick fix for a cure that worked."""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import Goal, GoalError, Location
from efcore.frontend.analysis.module import Module
from efcore.frontend.refactoring.cures import Cure, cures_for
from efcore.frontend.refactoring.edits import Edit
from efcore.studies.space.findings import Fix
from efcore.studies.space.report import space_json
from efcore.studies.space.trials import Candidate, suspects
from efcore.studies.space.wording import Source
from efcore.workers.space import ExplainSpace, TryCures
from efserver.features.evaluate import run_or_fail
from efserver.server import EfServer
from efserver.targets import read_target, refusal_json, result_json
from efserver.wire.parameters import Parameters

_RUNS = 6


class _Offer(NamedTuple):
    """It is made on the lines of `places`."""

    places: list[Location]
    title: str
    edits: dict[str, list[Edit]]


# An edit to a file or its imports replaces its module, and so withdraws what was measured for it.
_OFFERS: WeakKeyDictionary[Module, dict[str, _Offer]] = WeakKeyDictionary()


def register(server: EfServer) -> None:
    server.on_request("ef/space", space)


async def space(server: EfServer, parameters: Parameters) -> Json:
    target, limits = read_target(server, parameters), server.settings.interactive
    try:
        goal = target.goal()
    except GoalError as error:
        return refusal_json(server, target, target.strategy, error)
    patience = limits.timeout and _RUNS * limits.timeout
    found = await run_or_fail(server, ExplainSpace(goal.program, target.strategy, limits), patience)
    suspended, carriers = suspects(found)
    cures, fix = cures_for(server.documents.project, goal, suspended, carriers), None
    candidates = [Candidate(each.program, each.others) for each in cures]
    trials = TryCures(candidates, found.outcome, found.curve, limits)
    if cures and (best := await run_or_fail(server, trials, patience and patience * len(cures))):
        cure = cures[best.candidate]
        lines = [{"location": server.location_json(at), "text": text} for at, text in cure.lines]
        fix = Fix(cure.title, lines, best.curve)
        _offer(goal, cure, fix.label(found.curve), [*map(goal.locate, suspended)])
    source = Source(goal.text_at, lambda site: server.location_json(goal.locate(site)))
    result = result_json(server, goal, target.strategy, found.outcome)
    return result | {"space": space_json(found, source, fix, len(cures))}


def _offer(goal: Goal, cure: Cure, title: str, leaks: list[Location]) -> None:
    places = [goal.location, *leaks, *(place for place, _ in cure.lines)]
    _OFFERS.setdefault(goal.module, {})[repr(cure.edits)] = _Offer(places, title, cure.edits)


def tried_cures(
    server: EfServer, module: Module, start: int, end: int
) -> Iterator[tuple[str, dict[Module, list[Edit]]]]:
    """Those that concern the selection's lines, and whose program is still as it was tried."""
    line_of = module.lines.line_of
    first, last = line_of(start), line_of(end)
    for asked, offers in list(_OFFERS.items()):
        for places, title, edits in offers.values() if _is_current(server, asked) else ():
            here = [each for each in places if each.file == module.key]
            if any(line_of(each.start) <= last and first <= line_of(each.end) for each in here):
                yield title, {server.documents.project.module(k): own for k, own in edits.items()}


def _is_current(server: EfServer, module: Module) -> bool:
    documents = server.documents
    return module.key in documents.open and documents.project.is_current(module)
