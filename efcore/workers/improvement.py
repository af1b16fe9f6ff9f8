"""The job that checks an improvement."""

from dataclasses import dataclass

from efcore.core.pretty import Vocabulary
from efcore.core.program import Program
from efcore.core.types import WrittenTypes
from efcore.evaluation.results import Json, Limits
from efcore.studies.improvement.check import check_improvement
from efcore.workers.messages import Context, Job


@dataclass
class CheckImprovement(Job[Json]):
    programs: tuple[Program, Program]
    names: tuple[str, str]
    vocabulary: Vocabulary
    types: WrittenTypes
    limits: Limits

    def run(self, context: Context) -> Json:
        return check_improvement(
            self.programs, self.names, self.vocabulary, self.types, self.limits, context.progress
        )
