"""The jobs that explain space, and try cures."""

from dataclasses import dataclass

from efcore.core.program import Program
from efcore.evaluation.results import Limits, Outcome
from efcore.machines.strategies import Strategy
from efcore.studies.space.curves import Curve
from efcore.studies.space.explanation import Explanation, explain
from efcore.studies.space.trials import Candidate, Success, best_cure
from efcore.workers.messages import Context, Job


@dataclass
class ExplainSpace(Job[Explanation]):
    program: Program
    strategy: Strategy
    limits: Limits

    def run(self, context: Context) -> Explanation:
        return explain(self.program, self.strategy, self.limits, context.progress)


@dataclass
class TryCures(Job[Success | None]):
    candidates: list[Candidate]
    outcome: Outcome
    before: Curve
    limits: Limits

    def run(self, context: Context) -> Success | None:
        return best_cure(self.candidates, self.outcome, self.before, self.limits, context.progress)
