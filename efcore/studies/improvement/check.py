"""The whole check: search for a counterexample, measure growth, and report."""

from typing import Final

from efcore.core.limits import deep_recursion
from efcore.core.pretty import Vocabulary
from efcore.core.program import Program
from efcore.core.types import WrittenTypes
from efcore.evaluation.memory import Heap
from efcore.evaluation.results import Json, Limits, Progress
from efcore.studies.improvement.contexts import Contexts
from efcore.studies.improvement.growth import Growths
from efcore.studies.improvement.inference import shape_of
from efcore.studies.improvement.literals import Literals
from efcore.studies.improvement.running import LimitReachedError, Meter, Rival
from efcore.studies.improvement.search import Search
from efcore.studies.improvement.trials import Rivals
from efcore.studies.improvement.verdict import Report
from efcore.studies.improvement.witness import witness

# How many ticks a definition may take before it is said to give no result, unless the user says.
_PATIENCE: Final = 1_000_000


def check_improvement(
    programs: tuple[Program, Program],
    names: tuple[str, str],
    vocabulary: Vocabulary,
    types: WrittenTypes,
    limits: Limits,
    progress: Progress | None = None,
) -> Json:
    patience = limits.max_steps or _PATIENCE
    with deep_recursion(), Heap() as heap:
        meter = Meter(limits, heap, progress)
        linked = [each.link() for each in programs]
        shape, literals = shape_of(linked, types, vocabulary.haskell), Literals(*programs)
        rivals = Rivals(*[Rival(each, meter) for each in linked])
        search = Search(rivals, meter, patience, literals.unshared)
        report = Report(search.evidence, rivals, names, vocabulary)
        try:
            search.run(Contexts(shape, literals, vocabulary.haskell))
            if not search.evidence.differs_plainly:
                growths = Growths(rivals, shape, literals, patience)
                report.growths = growths.measure()
                search.admit(growths.failures)
            report.failure = search.shrunk_failure()
        except (LimitReachedError, MemoryError) as error:
            report.limit = error.limit if isinstance(error, LimitReachedError) else "memory"
            report.failure = search.failure()
        if report.failure:
            # These runs are bounded by ticks, and a verdict is of little use without them.
            meter.lift_limits()
            report.counterexample = witness(report.failure, rivals, vocabulary, patience)
        return report.to_json()
