"""The work that a worker can be asked to do."""

import os
from dataclasses import dataclass
from functools import partial
from typing import Final, TypeVar

from efcore.core.phrases import Script
from efcore.core.pretty import Vocabulary
from efcore.core.program import Program
from efcore.core.terms import Site
from efcore.evaluation.measure import measure, take_census, with_peak
from efcore.evaluation.profile import Profile, profile, profile_of
from efcore.evaluation.quickest import evaluate, run_quickest
from efcore.evaluation.results import Json, Limits, Outcome
from efcore.machines.graph import start  # noqa: F401  (most jobs need it, so load it early)
from efcore.machines.strategies import Strategy
from efcore.studies.specialization.residual import Subject, specialize
from efcore.studies.stepping.frames import EquationTracer
from efcore.studies.stepping.stepper import Stepper
from efcore.studies.tracing.tracer import Request, Tracer
from efcore.workers.messages import Context, Job

T = TypeVar("T")

_MOVE_SECONDS: Final = 5.0


@dataclass
class Evaluate(Job[Outcome]):
    program: Program
    strategy: Strategy
    limits: Limits

    def run(self, context: Context) -> Outcome:
        return evaluate(self.program, self.strategy, self.limits, context.progress)


class Measure(Evaluate):
    def run(self, context: Context) -> Outcome:
        return measure(self.program, self.strategy, self.limits, context.progress)


@dataclass
class AddPeak(Job[Outcome]):
    measured: Measure
    outcome: Outcome

    def run(self, context: Context) -> Outcome:
        asked = self.measured
        return with_peak(
            self.outcome, asked.program, asked.strategy, asked.limits, context.progress
        )


@dataclass
class EvaluateForHint(Job[tuple[Outcome, Profile | None]]):
    """Gives the profile too, if that comes from the same run."""

    evaluation: Evaluate

    def run(self, context: Context) -> tuple[Outcome, Profile | None]:
        asked = self.evaluation
        ran = run_quickest(asked.program, asked.strategy, asked.limits, one_file=True)
        return ran.outcome, profile_of(ran)


@dataclass
class TakeProfile(Job[Profile]):
    evaluation: Evaluate

    def run(self, context: Context) -> Profile:
        asked = self.evaluation
        return profile(asked.program, asked.strategy, asked.limits, one_file=True)


@dataclass
class PlotHeap(Job[Json]):
    evaluation: Evaluate

    def run(self, context: Context) -> Json:
        asked = self.evaluation
        outcome, census = take_census(asked.program, asked.strategy, asked.limits)
        points = [point._asdict() for point in census.plot()]
        complete = outcome.status != "limit"
        return {"points": points, "complete": complete, "peakExact": census.exact}


@dataclass
class Politely(Job[T]):
    """Gives way to every other process. That cannot be undone, so the worker is then spent."""

    job: Job[T]

    def run(self, context: Context) -> T:
        if hasattr(os, "nice"):
            os.nice(15)
            context.spent = True
        return self.job.run(context)


@dataclass
class Specialize(Job[Outcome]):
    subject: Subject
    limits: Limits

    def run(self, context: Context) -> Outcome:
        return specialize(self.subject, self.limits, context.progress)


@dataclass
class OpenTrace(Job[list[str]]):
    """Gives the functions that a move can run to."""

    program: Program
    strategy: Strategy
    limits: Limits
    vocabulary: Vocabulary
    entries: dict[str, list[Site]]
    script: Script

    def run(self, context: Context) -> list[str]:
        tracer = Tracer(self.program, self.strategy, self.limits, self.vocabulary, self.entries)
        stepper = partial(
            Stepper, self.program, self.script, self.vocabulary, self.strategy, self.limits
        )
        context.kept["tracer"] = tracer
        context.kept["equations"] = EquationTracer(stepper, tracer.entries)
        return list(tracer.entries)


@dataclass
class TraceFrames(Job[list[Json]]):
    request: Request

    def run(self, context: Context) -> list[Json]:
        tracer = context.kept["equations" if self.request.unit == "equation" else "tracer"]
        assert isinstance(tracer, Tracer | EquationTracer)
        return list(tracer.frames(self.request, _MOVE_SECONDS))
