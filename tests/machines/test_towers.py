"""Once a tower is specialized, its interpreters cost nothing."""

from functools import cache

import pytest

from efcore.evaluation.results import Limits
from efcore.evaluation.run import Evaluation, run
from efcore.frontend.loading.session import Session
from efcore.machines.profiler import Profiler
from efcore.machines.start import start
from efcore.machines.strategies import parse_strategy
from programs import SAMPLES


@cache
def counts(sample, expression, strategy):
    goal = Session(str(SAMPLES / sample)).goal(expression)
    machine = start(goal.program.link(), parse_strategy(strategy)).machine
    machine.profiler = Profiler(goal.program.origin, lambda _module: True, False)
    outcome = run(Evaluation(machine), Limits(timeout=None))
    assert outcome.status == "value", outcome.message
    return machine.beta, machine.delta, machine.copies, machine.profiler.string_comparisons


def cost_of_steps(sample, call, strategy="complete", between=(10, 20)):
    before, after = (counts(sample, f"{call} {n}", strategy) for n in between)
    return tuple(more - less for less, more in zip(before, after, strict=True))


@pytest.mark.parametrize(
    ("sample", "strategy", "heights"),
    [
        ("14-tower.ef", "complete", (1, 2, 3, 4)),
        ("14-tower.ef", "optimal", (1, 2, 3)),
        ("15-case-tower.ef", "complete", (1, 2, 3, 4)),
        ("16-lisp-tower.ef", "complete", (1, 2)),
    ],
)
def test_a_step_of_the_top_program_costs_the_same_at_any_height(sample, strategy, heights):
    (cost,) = {cost_of_steps(sample, f"tower {height}", strategy) for height in heights}
    betas, deltas, _, strings = cost
    assert (betas, strings) == (0, 0)
    assert deltas == cost_of_steps(sample, "triangle", strategy)[1]


def test_under_lazy_each_layer_multiplies_the_cost():
    one, two = (
        cost_of_steps("14-tower.ef", f"tower {height}", "lazy", (0, 1)) for height in (1, 2)
    )
    assert two[0] > 20 * one[0]
    assert one[3] > 0


def test_the_flowchart_compares_no_string_once_specialized():
    betas, _, _, strings = cost_of_steps("13-flowchart.ef", "factorial")
    assert (betas, strings) == (0, 0)
    assert cost_of_steps("13-flowchart.ef", "factorial", "lazy")[3] > 0
