"""`ef trace`. Each frame is printed as it is made, so an endless trace can be piped to `head`."""

import time
from argparse import Namespace
from functools import cache

from efcore.cli import status
from efcore.cli.arguments import limits_of
from efcore.cli.excerpts import location_json
from efcore.cli.reporting import (
    concluded,
    print_failure,
    print_json,
    print_stops,
)
from efcore.cli.studying import study_each
from efcore.cli.terminal import harmless
from efcore.core.terms import Site
from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.analysis.vocabulary import vocabulary_of
from efcore.frontend.loading.session import Session
from efcore.machines.interface import UNBOUNDED
from efcore.studies.tracing import TRACE_VERSION
from efcore.studies.tracing.dot import frame_dot
from efcore.studies.tracing.snapshot import View
from efcore.studies.tracing.text import frame_text, thesis_notation
from efcore.studies.tracing.tracer import Request, Tracer, with_locations


def execute(arguments: Namespace) -> int:
    return study_each(arguments, _trace)


def _trace(session: Session, goal: Goal, arguments: Namespace) -> int:
    @cache
    def locate(site: Site) -> Json:
        return location_json(session, goal.locate(site))

    strategy, limits = session.strategy(arguments.strategy), limits_of(arguments)
    form = "json" if arguments.json else arguments.format
    tracer = Tracer(goal.program, strategy, limits, vocabulary_of(goal), {})
    if limits.timeout is not None:
        tracer.stop_at(time.perf_counter() + limits.timeout)
    request = Request(
        step=arguments.first,
        unit="rule" if arguments.every_rule else "reduction",
        length=UNBOUNDED if arguments.count is None else arguments.count,
        view=View(max(1, arguments.max_nodes), indirections=arguments.indirections),
    )
    if form == "json":
        print_json(
            {
                "type": "trace",
                "version": TRACE_VERSION,
                "expression": goal.text,
                "strategy": str(strategy),
            }
        )
    is_over = False
    for frame in tracer.frames(request):
        is_over = frame["status"] != "running"
        if form == "json":
            print_json({"type": "frame", **with_locations(frame, locate)})
        elif form == "dot":
            print(harmless(frame_dot(frame)))
        else:
            state = thesis_notation(frame) if arguments.notation == "thesis" else None
            print(harmless(frame_text(frame, state)))
    if not is_over:
        return status.DONE
    result = concluded(goal, tracer.outcome())
    if form == "json":
        print_json(
            {"type": "result", "version": TRACE_VERSION, **result.to_json(session, str(strategy))}
        )
    else:
        print_stops(session, result)
        print_failure(session, result)
    return status.OF_OUTCOME[result.outcome.status]
