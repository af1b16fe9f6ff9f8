"""Every refactoring offered on a random program keeps its value and its stated cost."""

from collections import Counter
from functools import cache
from random import Random

import pytest

from efcore.analysis.edits import apply_edits
from efcore.evaluation.profile import profile
from efcore.evaluation.results import Limits
from efcore.refactoring import laws
from efcore.refactoring.laws import Law
from efcore.refactoring.offers import refactorings_at
from efcore.strategies import parse_strategy
from efcore.syntax import tree
from programs import session

NAMES = "abc"  # few, so that capture is common
LAWS = sorted({each.name for each in [*vars(laws).values(), laws.sharing(2)] if type(each) is Law})


def number(random, scope, depth):
    """Every lambda is called just once, so that no code is evaluated twice."""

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
            lambda: f"(case ({part()}, {part()}) of ({x}, {y}) -> {part(x, y)})",
            lambda: f"(case Just {part()} of {{ Nothing -> 0; Just {x} -> {part(x)} }})",
        ]
    )()


def measured(text):
    loaded = session(text)
    assert not loaded.module.errors, text
    program = loaded.goal(loaded.queries()[0]).program
    outcome = profile(program, parse_strategy("sestoft"), Limits(100_000)).outcome
    return outcome.value, outcome.stats["ticks"]


@cache
def trials():
    found = []
    for seed in range(90):
        text = number(Random(seed), [], 1 + seed % 3)
        module, (value, ticks) = session(text).module, measured(text)
        offers = {}
        for node in tree.walk(module.units[0].unit.node):
            for offer in refactorings_at(module, node.start, node.start):
                offers[apply_edits(text, offer.edits)] = offer.law
        for changed, law in offers.items():
            new_value, new_ticks = measured(changed)
            found.append((law, new_value == value, new_ticks - ticks, f"{text}\n{changed}"))
    return found


@pytest.mark.parametrize("name", LAWS)
def test_a_law_keeps_the_value_and_its_tick_relation(name):
    differences = Counter()
    for law, has_same_value, added, programs in trials():
        if law.name == name:
            assert has_same_value, programs
            # Code that is never evaluated saves nothing.
            assert added <= law.most_added or added == 0, programs
            if law.effect in ("saves 2 ticks", "saves 1 tick", "the same ticks"):
                assert added in (law.most_added, 0), programs
            differences[added] += 1
    assert differences.total() >= 5
    assert set(differences) != {0}
