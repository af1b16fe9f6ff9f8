"""Checks every strategy against the reference evaluator.

The test suite does a few hundred programs. For many more:

    python tests/support/agreement.py FIRST COUNT
"""

import sys
from collections import Counter
from random import Random

from compiled import check_compiled
from efcore.evaluation.results import Limits
from efcore.evaluation.run import Evaluation, run
from efcore.machines.start import start
from efcore.machines.strategies import STRATEGIES, parse_strategy
from generators import closed_term, typed_program
from programs import session
from reference import reference_value, source

EMPTY = session("")
VARIANTS = [entry.example for entry in STRATEGIES]
VARIANTS += ["hnf+dynamic", "need-env+trim", "need-graph+trim-n+unfold", "spine:2+collect"]
# These may repeat work without bound, and `value` may also evaluate what fails.
MAY_GIVE_UP = ("name", "value", "need-graph+trim-n+unfold")
BY_NEED = ("need-env", "need-graph", "need-env+trim", "sestoft")


def program_for(seed):
    return (typed_program if seed % 3 == 0 else closed_term)(Random(seed))


def outcome_of(machine, max_steps=3_000_000):
    return run(Evaluation(machine), Limits(max_steps, None, None))


def check(seed):
    """Raises AssertionError on any disagreement. Returns whether the program has a value."""
    term = program_for(seed)
    expected, text = reference_value(term), source(term)
    if expected is None:
        return False
    program = EMPTY.goal(text).program
    linked = program.link()
    found = {}
    for name in VARIANTS:
        steps = 20_000 if name in MAY_GIVE_UP else 3_000_000
        outcome = found[name] = outcome_of(start(linked, parse_strategy(name)).machine, steps)
        excused = outcome.status == "limit" or (name == "value" and outcome.status == "error")
        if not (excused and name in MAY_GIVE_UP):
            assert outcome.value == expected, f"seed {seed}, {name}: {outcome.message}\n{text}"
    betas = {name: outcome.stats["beta"] for name, outcome in found.items()}
    assert betas["optimal"] <= betas["lazy"], f"seed {seed}: {betas}\n{text}"
    assert {betas[name] for name in BY_NEED} == {betas["lazy"]}, f"seed {seed}: {betas}\n{text}"
    for name in ("spine:4", "speculative:4"):
        useful = found[name].stats["work"] - found[name].stats["wasted"]
        assert useful == found["need-env"].stats["steps"], f"seed {seed}, {name}\n{text}"
    check_compiled(program)
    return True


def main(first, count):
    tally = Counter()
    seed = first
    while tally["with a value"] + tally["wrong"] < count:
        try:
            tally["with a value" if check(seed) else "without"] += 1
        except AssertionError as disagreement:
            tally["wrong"] += 1
            print(disagreement, flush=True)
        seed += 1
    print(f"seeds {first} to {seed - 1}: {dict(tally)}")
    return bool(tally["wrong"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
