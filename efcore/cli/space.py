"""`ef run --space`"""

from efcore.cli.excerpts import location_json
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.loading.session import Session
from efcore.frontend.refactoring.cures import cures_for
from efcore.machines.strategies import Strategy
from efcore.studies.space.explanation import explain
from efcore.studies.space.findings import Fix
from efcore.studies.space.report import space_json
from efcore.studies.space.trials import Candidate, best_cure, suspects
from efcore.studies.space.wording import Source


def explained(
    session: Session, goal: Goal, strategy: Strategy, limits: Limits, progress: Progress | None
) -> Outcome:
    """The outcome has the report among its extras."""
    found = explain(goal.program, strategy, limits, progress)
    cures, fix = cures_for(session.project, goal, *suspects(found)), None
    candidates = [Candidate(each.program, each.others) for each in cures]
    if best := best_cure(candidates, found.outcome, found.curve, limits, progress):
        cure = cures[best.candidate]
        lines = [{"location": location_json(session, at), "text": text} for at, text in cure.lines]
        fix = Fix(cure.title, lines, best.curve)
    source = Source(goal.text_at, lambda site: location_json(session, goal.locate(site)))
    found.outcome.extras["space"] = space_json(found, source, fix, len(cures))
    return found.outcome
