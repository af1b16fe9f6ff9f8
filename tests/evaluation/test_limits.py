from itertools import count
from types import SimpleNamespace

import pytest

from efcore.evaluation import clocks
from programs import NON_STRICT, STRATEGIES, run, value

LOOP = "loop n = if n < 0 then 0 else loop (n + 1)"


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_step_limit_is_named_and_never_passed(strategy):
    result = run("loop 0", LOOP, strategy, max_steps=5_000)
    assert (result.status, result.message) == ("limit", "step limit of 5,000 steps reached")
    assert result.stats["steps"] == 5_000
    assert result.stats["beta"] > 0


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_run_that_needs_exactly_the_limit_finishes(strategy):
    steps = run("sum [1, 2, 3]", strategy=strategy).stats["steps"]
    assert run("sum [1, 2, 3]", strategy=strategy, max_steps=steps).status == "value"
    assert run("sum [1, 2, 3]", strategy=strategy, max_steps=steps - 1).status == "limit"


@pytest.mark.parametrize("strategy", NON_STRICT)
def test_the_time_limit_keeps_the_partial_output(strategy):
    result = run("[1, 2, loop 0]", LOOP, strategy, timeout=0.1)
    assert (result.status, result.message) == ("limit", "time limit of 0.1 s reached")
    assert (result.value, result.truncated) == ("[1,2…", True)


def with_share_of_processor(monkeypatch, share):
    """Each look at the processor's time finds a millisecond gone."""
    looks = count()
    fake = SimpleNamespace(
        thread_time=lambda: next(looks) / 1000, perf_counter=lambda: next(looks) / 1000 / share
    )
    monkeypatch.setattr(clocks, "time", fake)


@pytest.mark.parametrize("share", [1, 1 / 25])
def test_a_time_limit_allows_the_same_on_a_busy_machine(monkeypatch, share):
    with_share_of_processor(monkeypatch, share)
    assert value("sum [1..500]", timeout=1) == "125250"
    result = run("loop 0", LOOP, timeout=0.1)
    assert result.message == "time limit of 0.1 s reached"


def test_the_clock_stops_a_starved_run_and_says_so(monkeypatch):
    with_share_of_processor(monkeypatch, 1 / 1000)
    result = run("loop 0", LOOP, timeout=2)
    assert result.status == "limit"
    assert result.message.startswith("machine too busy: in 7")
    assert " only 0.0" in result.message
    assert "of its 2 s of processor time" in result.message


@pytest.mark.parametrize(
    ("expression", "start"),
    [
        ("[1..]", "[1,2,3,"),
        ("let ones = 1 : ones in ones", "[1,1,1,"),
        ("let deep = (deep, 1) in deep", "[[[[["),
        ("iterate (\\x -> [x, x]) 0", "[0,[0,0],[[0,0],"),
        ("let t = Just t in t", "Just (Just (Just"),
        ("10 ^ 5000", "1000"),
    ],
)
def test_one_print_budget_covers_the_whole_value(expression, start):
    result = run(expression, max_output=200)
    assert (result.status, result.truncated) == ("value", True)
    assert result.value.startswith(start)
    assert result.value.endswith("…")
    assert len(result.value) < 220


def test_a_value_that_just_fits_is_not_truncated():
    assert value("[1,2,3]", max_output=7) == "[1,2,3]"
