"""The claims of Benaissa, Lescanne and Rose, and Sestoft's counts."""

from random import Random

import pytest

from efcore.evaluation.run import Evaluation
from efcore.machines.closures.heap import has_garbage
from efcore.machines.start import start
from efcore.machines.strategies import parse_strategy
from generators import typed_program
from programs import run, session, value
from reference import source

NUMERALS = "I x = x\ntwo f x = f (f x)"


def steps_of(expression, strategy, most=1500):
    machine = start(session("").goal(expression).program.link(), parse_strategy(strategy)).machine
    evaluation = Evaluation(machine)
    while not evaluation.over and machine.steps < most:
        evaluation.advance(machine.steps)
        yield machine
        evaluation.advance(machine.steps + 1)


def rules_of(expression, strategy):
    return [each.next_rule.name for each in steps_of(expression, strategy) if each.next_rule]


@pytest.mark.parametrize(
    ("strategy", "betas"), [("name", 12), ("need-env", 11), ("need-graph", 11), ("sestoft", 11)]
)
def test_two_two_i_i(strategy, betas):
    assert run("two two I I", NUMERALS, strategy).stats["beta"] == betas


@pytest.mark.parametrize("seed", range(12))
def test_trim_keeps_every_closure_free_of_garbage_at_every_step(seed):
    strategy = ("need-env+trim", "need-graph+trim", "name+trim", "value+trim")[seed % 4]
    for machine in steps_of(source(typed_program(Random(seed))), strategy, 400):
        assert not any(map(has_garbage, machine.live()))


def test_without_trimming_there_is_garbage_and_collect_removes_it_in_steps_of_its_own():
    expression = r"(\x y -> y + 1) 1 2"
    assert any(any(map(has_garbage, each.live())) for each in steps_of(expression, "need-env"))
    assert "Collect" in rules_of(expression, "need-env+collect")


def test_cycle_shares_work_that_unfold_repeats():
    expression = "let xs = sum [1 .. 20] : xs in sum (take 5 xs)"
    cycle, unfold = (run(expression, "", f"need-graph+{each}") for each in ("cycle", "unfold"))
    assert cycle.value == unfold.value == "1050"
    assert unfold.stats["beta"] > 3 * cycle.stats["beta"]


def test_the_two_kinds_of_need_differ_in_the_rule_for_a_variable():
    assert "FVarE" in rules_of(r"(\x -> x) 1", "need-env")
    assert "FVarG" in rules_of(r"(\x -> x) 1", "need-graph")


@pytest.mark.parametrize("strategy", ["spine:3", "speculative:3"])
@pytest.mark.parametrize("argument", ['error "no"', "loop 0", "let z = z in z"])
def test_what_is_speculated_in_vain_changes_nothing(strategy, argument):
    result = run(rf"(\x -> sum [1 .. 9]) ({argument})", "loop n = loop (n + 1)", strategy)
    assert result.value == "45"
    assert result.stats["wasted"] > 0


def test_more_processors_take_fewer_rounds():
    fib = "fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)"
    one, many = (run("fib 9", fib, f"speculative:{count}").stats for count in (1, 16))
    assert (one["rounds"], one["wasted"], one["speedup"]) == (one["work"], 0, 1)
    assert many["rounds"] < one["rounds"] / 2
    assert many["speedup"] == pytest.approx(one["rounds"] / many["rounds"], abs=0.01)


def test_by_value_an_argument_is_evaluated_but_a_branch_is_not():
    assert run('const 1 (error "eager")', "", "value").message == "eager"
    choices = '(if True then 1 else error "no", False && error "no", True || error "no")'
    assert value(choices, "", "value") == "(1,False,True)"


def test_each_of_sestofts_seven_rules_is_one_tick():
    expression = r"case (\x -> x) 1 of 1 -> 2"
    rules = ["Case", "Letrec", "Unwind", "Subst", "Lookup", "Update", "Branch"]
    assert rules_of(expression, "sestoft") == rules
    assert run(expression, "", "sestoft").stats["ticks"] == len(rules)
