"""A constructed value is one node, a `case` is one test, and a match binds its variables."""

import pytest

from compiled import check_compiled
from efcore.evaluation.measure import take_census
from efcore.evaluation.results import Limits
from efcore.machines.strategies import parse_strategy
from programs import HASKELL, NON_STRICT, STRATEGIES, run, session

SOURCE = """
data Shape = Dot | Circle r | Box w h | Wide a b c d e

hd [] = 0
hd (x:xs) = length xs + x

merge (x:xs) (y:ys)
  | x <= y = x : merge xs (y:ys)
  | otherwise = y : merge (x:xs) ys
merge xs [] = xs
merge [] ys = ys
"""
MODES = pytest.mark.parametrize("source", [SOURCE, HASKELL + SOURCE], ids=["plain", "haskell"])


def peak(expression, source, strategy):
    program = session(source).goal(expression).program
    return take_census(program, parse_strategy(strategy), Limits())[1].peak.nodes


@MODES
def test_case_of_a_constructor_takes_two_ticks(source):
    def ticks(body):
        return run(f"let a = 1 in {body}", source, "sestoft").stats["ticks"]

    assert ticks("case Just a of Just x -> x") == ticks("a") + 2
    assert ticks("case Dot of { Circle _ -> 0; Dot -> a }") == ticks("a") + 2


@MODES
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_case_is_one_test_whichever_alternative_it_takes(source, strategy):
    rows = "Dot -> 0; Circle r -> r; Box w h -> h; Wide a b c d e -> e"
    result = run(f"case Wide 1 2 3 4 5 of {{ {rows} }}", source, strategy)
    assert (result.value, result.stats["beta"], result.stats["delta"]) == ("5", 0, 1)


@MODES
@pytest.mark.parametrize("strategy", ["lazy", "complete", "need-graph"])
def test_a_constructed_value_is_one_node(source, strategy):
    assert peak("Wide 1 2 3 4 5", source, strategy) == 1 + 5


@MODES
@pytest.mark.parametrize("strategy", ["lazy", "sestoft"])
@pytest.mark.parametrize("expression", ["hd [1 .. {}]", "length (merge [1 .. {0}] [{0} + 1])"])
def test_a_matched_variable_does_not_hold_the_whole_value(source, strategy, expression):
    small, large = (peak(expression.format(n), source, strategy) for n in (30, 300))
    assert large == small


EXPRESSIONS = [
    (SOURCE, 'case ("Box", 1, 2) of { Circle r -> r; Box w h -> w + h }'),
    (SOURCE, "case Box 1 2 of (tag, w, h) -> (h, w, tag)"),
    (SOURCE, '[Box 1 2 == ("Box", 1, 2), Dot == ("Dot", []), Wide 1 2 3 4 5 < Wide 1 2 3 5 0]'),
    (SOURCE, "(tail (Box 1 2), tail (Circle 3), head Dot)"),
    (SOURCE, "case merge [1, 3] [2] of x : y : _ -> let z = x + y in \\n -> z * z"),
    (HASKELL + SOURCE, 'show (Box (-1.5) "a\\n", [Dot], maximum (zip "ab" [2, 1]))'),
    (HASKELL + SOURCE, "let ~(Box w h) = Box 2 undefined; !n = w + 1 in ['a' .. 'z'] !! n"),
    (HASKELL + SOURCE, 'mapM_ print (words (reverse "one two"))'),
]


@pytest.mark.parametrize(("source", "expression"), EXPRESSIONS, ids=range(len(EXPRESSIONS)))
def test_the_machines_agree(source, expression):
    status, value, _ = check_compiled(session(source).goal(expression).program)["result"]
    assert status == "value"
    assert {run(expression, source, name).value for name in NON_STRICT} == {value}
