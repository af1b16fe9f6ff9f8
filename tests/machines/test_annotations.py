"""`specialize` and `residualize` change what a program costs, and never its value."""

import os
import re
from random import Random

import pytest

import efcore
from annotating import AnnotatingGenerator, annotated
from compiled import USUAL_HEAP, check_compiled, is_own
from efcore.evaluation.results import Limits
from efcore.evaluation.run import Evaluation
from efcore.evaluation.run import run as run_machine
from efcore.machines.native import words
from efcore.machines.native.machine import NativeMachine
from efcore.machines.native.sandbox import Sandbox
from generators import closed_term, typed_program
from haskell_programs import DECLARATIONS, HEADING
from programs import STRATEGIES, run, sample_source, session, value
from reference import reference_value, source

BATCHES = range(int(os.environ.get("EF_FUZZ_SEEDS", "3")))
SOURCE = """\
power n x = if n == 0 then 1 else x * power (n - 1) x
fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
from n = n : from (n + 1)
spin n = if n < 0 then 0 else spin (n + 1)
"""
TOWER = sample_source("14-tower.ef") + "\ncountdown n = if n == 0 then 0 else countdown (n - 1)\n"


def on_both_machines(expression, text=SOURCE):
    return check_compiled(session(text).goal(expression).program)


def running_betas(expression, text=SOURCE):
    stats = run(expression, text).stats
    return stats["beta"] - stats.get("specializing", 0)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("let cube = specialize (power 3) in cube 2 + cube 3", "35"),
        (r"map (\n -> specialize (power n) 2) [1, 2, 3]", "[2,4,8]"),
        ("let square = power 2 in square 1 + specialize square 3", "10"),
        ("specialize (specialize (power 2)) 4", "16"),
        ("take 3 (specialize (from 1))", "[1,2,3]"),
        ("let xs = 1 : specialize (map (+ 1) xs) in take 4 xs", "[1,2,3,4]"),
        (r"specialize (\x -> if x then 1 else spin 0) True", "1"),
        ("fst (specialize (1, head []))", "1"),
        ("specialize (head [])", "`head` of the empty list"),
        ("let x = specialize x in x", "black hole: this value depends on itself"),
    ],
)
def test_the_value_is_the_operand_s(expression, expected):
    _, found, message = on_both_machines(expression)["result"]
    assert (found or message) == expected


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_has_both(strategy):
    assert value("specialize (residualize power 2) 3", SOURCE, strategy) == "9"


@pytest.mark.parametrize("batch", BATCHES)
def test_erasing_them_changes_no_value(batch):
    compared = 0
    for seed in range(batch * 40, batch * 40 + 40):
        random = Random(seed)
        program = random.choice([typed_program, typed_program, closed_term])(random)
        if (expected := reference_value(program)) is not None:
            text = source(annotated(program, random))
            assert on_both_machines(text, "")["result"] == ("value", expected, None), text
            compared += 1
    assert compared > 10


@pytest.mark.parametrize("batch", BATCHES)
def test_nor_does_it_in_haskell(batch):
    for action in AnnotatingGenerator(batch).some_actions(20):
        erased = re.sub("specialize|residualize", "", action)
        expected = efcore.evaluate(erased, HEADING + DECLARATIONS)
        found = on_both_machines(f"specialize ({action})", HEADING + DECLARATIONS)["result"]
        assert found[:2] == (expected.status, expected.value), action


def test_a_value_known_only_at_run_time_is_specialized_to():
    def betas(calls):
        return running_betas(f"(\\n -> n `seq` sum (map (specialize (power n)) {calls})) (fib 7)")

    each = betas("[1, 2]") - betas("[1]")
    assert each == running_betas("sum (map id [1, 2])") - running_betas("sum (map id [1])")


def test_its_cost_is_part_of_the_total():
    plain, stats = run("fib 10", SOURCE).stats, run("specialize (fib 10)", SOURCE).stats
    assert "specializing" not in plain
    assert (stats["specializing"], stats["beta"]) == (plain["beta"], plain["beta"] + 1)


def test_a_limit_stops_it():
    assert run("specialize (spin 0)", SOURCE, max_steps=50_000).status == "limit"


@pytest.mark.parametrize("written", ["{}", "interpret (quote ({}))"])
def test_residualize_leaves_a_call_for_later(written):
    def betas(fib):
        function = written.format(f"\\x -> if x then 0 else {fib} 12")
        return run(f"specialize ({function}) True", TOWER + SOURCE).stats["beta"]

    assert betas("residualize fib") < betas("fib") - run("fib 12", SOURCE).stats["beta"] // 2


def test_a_turn_costs_the_same_under_any_number_of_interpreters():
    def turn(function):
        few, more = (run(f"{function} {n}", TOWER).stats for n in (10, 11))
        return [more[name] - few[name] for name in ("beta", "delta", "steps")]

    one, fifteen = turn("specialize (tower 1)"), turn("specialize (tower 15)")
    assert one == fifteen
    assert all(ours <= direct for ours, direct in zip(one, turn("triangle"), strict=True))


def test_an_interpreted_countdown_runs_in_constant_space():
    goal = session(TOWER).goal("specialize (layers 2 (quote countdown)) 5000000")
    machine = NativeMachine(goal.program.link(), is_own, USUAL_HEAP, Sandbox())
    assert run_machine(Evaluation(machine), Limits(timeout=None)).value == "0"
    assert machine._heap[words.TOP] - machine._heap[words.BASE] < 2 * USUAL_HEAP.least
