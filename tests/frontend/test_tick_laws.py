"""Every refactoring offered on a random program keeps its value and its stated cost."""

import os
from functools import cache
from random import Random
from typing import NamedTuple

import pytest

from efcore.evaluation.profile import profile
from efcore.evaluation.results import Limits
from efcore.frontend.analysis.attribution import Attribution
from efcore.frontend.refactoring import laws
from efcore.frontend.refactoring.edits import apply_edits
from efcore.frontend.refactoring.laws import Claim
from efcore.frontend.refactoring.offers import refactorings_at
from efcore.frontend.syntax import tree
from efcore.machines.strategies import parse_strategy
from programs import run, session

SEEDS = int(os.environ.get("EF_LAW_SEEDS", "90"))
NAMES = "abc"  # few, so that capture is common
LAWS = sorted(
    {each.name for each in [*vars(laws).values(), laws.sharing(2)] if type(each) is Claim}
)


def number(random, scope, depth):
    def part(*bound):
        return number(random, [*scope, *bound], depth - 1)

    if depth <= 0:
        return random.choice([*scope, *scope, "1", "2"])
    x, y = random.sample(NAMES, 2)
    outer = [name for name in scope if name not in (x, y)]
    value = number(random, outer, depth - 1)
    return random.choice(
        [
            lambda: f"({part()} + {part()})",
            lambda: f"({value} * {value})",
            lambda: f"(if {part()} < 3 then {part()} else {part()})",
            lambda: rf"((\{x} -> {part(x)}) {part()})",
            lambda: rf"((\{x} {y} -> {part(x, y)}) {part()} {part()})",
            lambda: rf"((\{x} -> let {y} = {value} in {part(x, y)}) {part()})",
            lambda: f"(let {x} = {value} in {part(x)})",
            lambda: f"(let {{ {x} = {value}; {y} = {x} + 1 }} in {part(x, y)})",
            lambda: f"(let {x} = {value} in let {y} = {x} in {part(x, y)})",
            lambda: f"(let f {x} = {part(x)} in f {number(random, scope, 0)})",
            lambda: f"(let f {x} = let {y} = {value} in {part(x, y)} in f 1 + f 2 + f 3)",
            lambda: f"(let {{ f 1 {y} = {part(y)}; f {x} {y} = {part(x, y)} }} in f {part()} 2)",
            lambda: f"(case ({part()}, {part()}) of ({x}, {y}) -> {part(x, y)})",
            lambda: f"(case Just {part()} of {{ Nothing -> 0; Just {x} -> {part(x)} }})",
        ]
    )()


def ticks_and_value(text):
    result = run(text, strategy="sestoft")
    assert result.status == "value", text
    return result.stats["ticks"], result.value


def times_evaluated(text, edits):
    """Of the smallest expression that holds the change. A mere renaming is no part of that."""
    changes = [each for each in edits if each.text.rstrip("'") != text[each.start : each.end]]
    path = tree.path_to(session(text).module.units[0].unit.node, changes[0].start, changes[-1].end)
    node = next(
        each for each in reversed(path) if not isinstance(each, tree.Clause | tree.Function)
    )
    loaded = session(
        f"{text[: node.start]}(mark ({text[node.start : node.end]})){text[node.end :]}\nmark x = x"
    )
    program = loaded.goal(loaded.queries()[0]).program
    found = profile(program, parse_strategy("sestoft"), Limits())
    mark = loaded.module.definitions["mark"].unit
    return Attribution(mark, found.by_unit.get(mark.key, {})).times_entered(mark.node)


class Trial(NamedTuple):
    law: Claim
    has_same_value: bool
    added: int
    times: int
    programs: str


@cache
def trials():
    found = []
    for seed in range(SEEDS):
        text = number(Random(seed), [], 1 + seed % 3)
        text = f"let g _ = {text} in g 1 + g 2" if seed % 2 else text
        module, (ticks, value) = session(text).module, ticks_and_value(text)
        offers = {}
        for node in tree.walk(module.units[0].unit.node):
            for offer in refactorings_at(module, node.start, node.start):
                offers[apply_edits(text, offer.edits)] = offer
        for changed, offer in offers.items():
            new_ticks, new_value = ticks_and_value(changed)
            added, times = new_ticks - ticks, times_evaluated(text, offer.edits)
            found.append(Trial(offer.claim, new_value == value, added, times, f"{text}\n{changed}"))
    return found


@pytest.mark.parametrize("name", LAWS)
def test_a_law_keeps_the_value_and_its_tick_relation(name):
    own = [each for each in trials() if each.law.name == name]
    for law, has_same_value, added, times, programs in own:
        assert has_same_value, programs
        assert added <= times * law.most_added, programs
        if law.is_exact:
            assert added == times * law.most_added, programs
    assert sum(each.times == 1 for each in own) >= 3
    assert any(each.times > 1 for each in own)


def test_floating_work_out_of_a_function_that_is_called_often_saves_ticks():
    assert any(each.added < 0 for each in trials() if each.law is laws.FLOAT)
