"""`ef run`"""

import gc
import sys
from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

from efcore.cli import status
from efcore.cli.arguments import limits_of
from efcore.cli.loading import load, report_errors
from efcore.cli.reporting import attempt, print_attempt, print_json, subjects
from efcore.cli.streams import while_read
from efcore.cli.terminal import is_terminal
from efcore.evaluation.quickest import evaluate
from efcore.evaluation.results import Limits, Outcome, Progress
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.loading.session import Session

if TYPE_CHECKING:
    from efcore.evaluation.profile import Profile


def execute(arguments: Namespace) -> int:
    if arguments.watch:
        from efcore.cli.watch import watch

        with while_read():
            watch(
                arguments.file,
                arguments.haskell,
                lambda session, check: _Run(arguments, session, check).everything(),
            )
        return status.DONE
    session = load(arguments.file, arguments.haskell)
    # All this lasts as long as the process, so no collection need look at it.
    gc.freeze()
    return _Run(arguments, session, lambda: None).everything()


class _Run:
    """What is only needed for an option is imported there, to keep a plain start quick."""

    def __init__(self, arguments: Namespace, session: Session, check: Callable[[], None]) -> None:
        self._arguments = arguments
        self._session = session
        self._check = check
        self._strategy = session.strategy(arguments.strategy)
        self._profiles: list[tuple[Goal, Profile]] = []

    def everything(self) -> int:
        arguments, session = self._arguments, self._session
        statuses = [report_errors(session)]
        for subject in subjects(session, arguments.file, arguments.expressions):
            result = attempt(session, subject, self._evaluate)
            statuses.append(status.OF_OUTCOME[result.outcome.status])
            if arguments.json:
                print_json(result.to_json(session, str(self._strategy)))
            else:
                print_attempt(session, result, stats=arguments.stats or is_terminal(sys.stderr))
                if space := result.outcome.extras.get("space"):
                    from efcore.studies.space.report import space_text

                    print(f"\n{space_text(space)}\n")
        if self._profiles and not arguments.json:
            from efcore.cli.profiles import profile_rows, profile_table

            print("\n" + profile_table(profile_rows(session, self._profiles)))
        return status.worst(statuses)

    def _evaluate(self, goal: Goal, show: Progress | None) -> Outcome:
        def progress(counts: dict[str, float]) -> None:
            self._check()
            if show is not None:
                show(counts)

        limits = limits_of(self._arguments)
        if self._arguments.profile:
            return self._profile(goal, limits, progress)
        if self._arguments.space:
            from efcore.cli.space import explained

            return explained(self._session, goal, self._strategy, limits, progress)
        return evaluate(goal.program, self._strategy, limits, progress)

    def _profile(self, goal: Goal, limits: Limits, progress: Progress) -> Outcome:
        from efcore.cli.profiles import profile_rows
        from efcore.evaluation.profile import profile

        found = profile(goal.program, self._strategy, limits, progress)
        self._profiles.append((goal, found))
        found.outcome.extras["profile"] = profile_rows(self._session, [(goal, found)])
        return found.outcome
