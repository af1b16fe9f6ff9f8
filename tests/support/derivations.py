"""Derivations of tests' expressions, and the property that every term of one has the same value."""

import pickle
from itertools import islice

from efcore.evaluation.quickest import evaluate
from efcore.evaluation.results import Limits
from efcore.frontend.analysis.goals import GoalError
from efcore.frontend.analysis.script import script_of
from efcore.frontend.analysis.vocabulary import vocabulary_of
from efcore.machines.strategies import parse_strategy
from efcore.studies.stepping.formats import as_text
from efcore.studies.stepping.stepper import Stepper

FOLLOWED = ["lazy", "name", "value", "need-env", "need-graph", "sestoft"]
_LIMITS = Limits(max_steps=60_000, timeout=None, max_output=300)


def stepper(session, expression, strategy="lazy", limits=_LIMITS, over_library=False):
    goal = session.goal(expression)
    chosen = parse_strategy(strategy)
    # As they reach a worker.
    given = pickle.loads(pickle.dumps((goal.program, script_of(goal), vocabulary_of(goal))))
    return Stepper(*given, chosen, limits, over_library)


def derivation(session, expression, strategy="lazy", **options):
    lines = stepper(session, expression, strategy, **options).lines()
    return "\n".join(as_text(lines, "‹{}›".format)) + "\n"


def outcome(session, expression, strategy="lazy"):
    return evaluate(session.goal(expression).program, parse_strategy(strategy), _LIMITS)


def faults(session, expression, strategy, most=60):
    """What is wrong with the first terms of its derivation, and with its counts."""
    expected = outcome(session, expression, strategy)
    if expected.status == "limit":
        return []
    found, walker = [], stepper(session, expression, strategy)
    # A term of a strict run may hold an error that only strictness would meet.
    wanted = expected if strategy != "value" else outcome(session, expression)
    lines = list(islice(walker.lines(), most))
    for term in dict.fromkeys(line.term.text for line in lines if not line.is_cut):
        try:
            got = outcome(session, term)
        except GoalError as error:
            found.append(f"{term}\n  does not parse: {error}")
            continue
        is_same = (got.status, got.value) == (wanted.status, wanted.value)
        if (
            not is_same
            and (wanted.status == "value" or got.status == "value")
            and expected.status == wanted.status
        ):
            found.append(
                f"{term}\n  is {got.value or got.message}, not {wanted.value or wanted.message}"
            )
    walker.go_on_until(lambda: False)
    counts = [
        [each.stats[name] for name in ("beta", "delta")] for each in (walker.outcome(), expected)
    ]
    if counts[0] != counts[1] or walker.outcome().value != expected.value:
        found.append(f"it took {counts[0]} betas and deltas, and a run takes {counts[1]}")
    return found
