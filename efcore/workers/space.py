"""The job that explains space."""

from dataclasses import dataclass

from efcore.core.program import Program
from efcore.evaluation.results import Limits
from efcore.machines.strategies import Strategy
from efcore.studies.space.explanation import Explanation, explain
from efcore.workers.messages import Context, Job


@dataclass
class ExplainSpace(Job[Explanation]):
    program: Program
    strategy: Strategy
    limits: Limits

    def run(self, context: Context) -> Explanation:
        return explain(self.program, self.strategy, self.limits, context.progress)
