"""The library's derived loops agree with its equations, and keep every strategy linear."""

from random import Random

import pytest

from agreement import outcome_of
from commands import ef, ef_json
from efcore.core.loops import with_loops
from efcore.machines.start import start
from efcore.machines.strategies import parse_strategy
from programs import HASKELL, run, session

IMPORTS = HASKELL + "import Data.List\n"
STAGES = [
    *("map (+ {n})", "filter odd", "take {n}", "drop {n}", "takeWhile (< 7)", "dropWhile (< {n})"),
    *("reverse", "scanl (+) {n}", "scanr (-) 0", "scanl1 max", "(++ [{n}])", "zipWith (*) [1 ..]"),
    *("concatMap (replicate {n})", "foldr (:) [{n}]", "foldl (flip (:)) []", "fst . span (< 5)"),
    *("snd . splitAt {n}", "sort", "nub", "insert {n}", "delete {n}", "map snd . zip [{n}, 9 ..]"),
    *(
        "(\\xs -> [length xs, sum xs, gcd {n} 12, 2 ^ {n}])",
        "(\\xs -> [xs !! {n}])",
        "(\\\\ [{n}])",
    ),
    *("snd . mapAccumL (\\s x -> (s + x, s)) 0", "take {n} . unfoldr (\\xs -> Just (1, xs))"),
]


def pipeline(random):
    items = [random.choice(["undefined", *"0123456789" * 2]) for _ in range(random.randint(0, 6))]
    source = " : ".join([*items, random.choice(["[]", "[]", "[]", "undefined"])])
    stages = [each.format(n=random.randint(0, 4)) for each in random.sample(STAGES, 3)]
    return f"({' . '.join(stages)}) ({source})"


def test_the_loops_give_what_the_equations_give():
    scope, lazy, changed = session(IMPORTS), parse_strategy("lazy"), set()
    for seed in range(200):
        text = pipeline(Random(seed))
        equations = scope.goal(text).program.link()
        loops, keys = with_loops(equations)
        changed |= {key.name for key in keys}
        first, second = (outcome_of(start(each, lazy).machine) for each in (equations, loops))
        assert (first.status, first.value) == (second.status, second.value), text
    assert changed >= {"map", "foldl", "foldl'", "take", "zipWith", "++", "sortBy", "length"}


@pytest.mark.parametrize("strategy", ["full", "hnf", "complete", "optimal"])
@pytest.mark.parametrize("source", ["", IMPORTS], ids=["plain", "haskell"])
@pytest.mark.parametrize(
    "expression",
    [
        "sum (map (* 2) (filter odd [1 .. {}]))",
        "foldl (+) 0 (take {} (zipWith (+) [1 ..] (iterate (+ 1) 0)))",
        "length (reverse (drop 1 (replicate {} 0 ++ [1])))",
        "scanl (+) 0 (concatMap (replicate 2) [1, 3 ..]) !! {}",
    ],
)
def test_work_grows_linearly(strategy, source, expression):
    small, large = (run(expression.format(n), source, strategy).stats for n in (50, 200))
    assert large["steps"] + large["copies"] < 4.4 * (small["steps"] + small["copies"])


def test_a_comparison_says_which_rows_ran_other_code():
    words = ("compare", "-e", "sum (map negate [1, 2])", "-s", "lazy", "-s", "complete")
    assert [row.get("libraryLoops") for row in ef_json(*words)] == [None, ["map", "sum"]]
    table = ef(*words).stdout
    assert "complete †" in table
    assert "lazy †" not in table
    assert "ran different library code" in table
    assert "†" not in ef("compare", "-e", "not True", "-s", "complete").stdout


@pytest.mark.parametrize("strategy", ["lazy", "complete", "sestoft"])
@pytest.mark.parametrize(
    ("source", "expression", "named"),
    [
        ("", 'length "abc"', "`length` needs a list"),
        ("", "product [1] + foldl' (+) 0 [2] + sum 3", "`sum` needs a list"),
        ("", "sum [1] + foldl' (+) 0 3", "`foldl'` needs a list"),
        ("", 'zip [1 ..] "abc"', "`zip` needs a list"),
        (IMPORTS, "sum (Just 3)", "`sum` needs a list"),
        (IMPORTS, "intercalate [] (1, 2)", "`intercalate` needs a list"),
        (IMPORTS, "maximumBy compare []", "maximumBy: empty list"),
    ],
)
def test_an_error_names_the_function_that_was_called(strategy, source, expression, named):
    assert named in run(expression, source, strategy).message
