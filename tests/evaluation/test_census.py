"""A peak against the true one, which is found by counting the heap after every step."""

import pytest

from agreement import program_for
from efcore.evaluation import census as counting
from efcore.evaluation import measure as measuring
from efcore.evaluation.measure import take_census
from efcore.evaluation.results import Limits
from efcore.evaluation.run import Evaluation
from efcore.machines.start import start
from efcore.machines.strategies import parse_strategy
from programs import STRATEGIES, session
from reference import reference_value, source

LIMITS = Limits(max_steps=4_000, timeout=None, max_memory=None, max_output=100)
PROGRAMS = session("""
    spin n = if n == 0 then 0 else spin (n - 1)
    deep n = if n == 0 then 0 else 1 + deep (n - 1)
    two f x = f (f x)
""")
SHAPES = [
    "spin 12 + deep 10 + spin 12",  # a spike
    "let xs = [1..8] in sum xs + length xs",
    "sum [deep n | n <- [3, 6, 2]]",  # a saw
    "map (* 2) [1..10] == [2, 4 .. 20]",
    "two two two (+ 1) 0",
    'take 3 (reverse [1..9]) ++ [error "late"]',
    "[1..]",
]
GENERATED = [source(each) for each in map(program_for, range(15)) if reference_value(each)]
SEQUENTIAL = [name for name in STRATEGIES if parse_strategy(name).processors == 1]


def true_peak(program, strategy):
    evaluation = Evaluation(start(program.link(), strategy).machine, LIMITS.max_output)
    sizes = []
    while not evaluation.over:
        evaluation.advance(len(sizes))
        sizes.append(len(evaluation.machine.live()))
    return max(sizes)


@pytest.fixture
def frugal(monkeypatch):
    """Treats a short run as a long one is treated: few first counts, and no free ones."""
    monkeypatch.setattr(counting, "_FREE_VISITS", 0)
    monkeypatch.setattr(counting, "_PLOT_POINTS", 1)


@pytest.mark.usefixtures("frugal")
@pytest.mark.parametrize("name", [*SEQUENTIAL, "need-env+trim", "hnf+dynamic"])
def test_a_bounded_peak_is_within_a_tenth_of_the_true_one(name):
    strategy, bounded = parse_strategy(name), 0
    for text in [*SHAPES, *GENERATED]:
        program = PROGRAMS.goal(text).program
        outcome, census = take_census(program, strategy, LIMITS)
        assert (census.at_most is None) == (outcome.status == "limit"), text
        if census.at_most is not None:
            bounded += 1
            found = census.peak.nodes
            assert found <= true_peak(program, strategy) <= census.at_most <= 1.1 * found, text
            assert census.peak in census.plot()
    assert bounded > 12


@pytest.mark.parametrize("name", SEQUENTIAL)
def test_a_short_run_has_its_exact_peak(name):
    program, strategy = PROGRAMS.goal("spin 8 + deep 5").program, parse_strategy(name)
    _, census = take_census(program, strategy, LIMITS)
    assert (census.peak.nodes, census.exact) == (true_peak(program, strategy), True)


def test_a_peak_that_is_too_dear_to_bound_is_still_sought_to_the_end(monkeypatch):
    monkeypatch.setattr(measuring, "_DEAREST_RECOUNT", 0)
    program, lazy = PROGRAMS.goal("spin 150 + deep 40").program, parse_strategy("lazy")
    _, census = take_census(program, lazy, LIMITS._replace(max_steps=None))
    assert (census.at_most, census.exact) == (None, False)
    assert census.peak.nodes > 0.8 * true_peak(program, lazy)


@pytest.mark.parametrize("name", ["spine:4", "speculative:4"])
def test_a_parallel_peak_is_only_a_lower_bound(name):
    _, census = take_census(PROGRAMS.goal("deep 5").program, parse_strategy(name), LIMITS)
    assert census.peak.nodes > 0
    assert census.at_most is None
