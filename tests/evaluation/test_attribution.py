import pytest

from commands import ef, ef_json
from programs import STRATEGIES

SOURCE = """\
data Tree = Leaf | Node l x r
insert x Leaf = Node Leaf x Leaf
insert x (Node l y r) | x < y = Node (insert x l) y r
                      | otherwise = Node l y (insert x r)
size t = count t
  where count Leaf = 0
        count (Node l _ r) = count l + 1 + count r
(low, high) = (1, 5)
(size (foldr insert Leaf [x * 2 | x <- [low .. high]]), [[1], [2]] < [[1], [3]], map head [[1]], 0)
"""


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_parts_sum_to_the_totals(strategy):
    (result,) = ef_json("run", "-", "--profile", "-s", strategy, stdin=SOURCE)
    assert result["value"] == "(5,True,[1],0)"
    for count in ("beta", "delta", "copies"):
        assert (
            sum(row[count] for row in result["profile"] if not row["local"])
            == result["stats"][count]
        )


def test_the_table_shows_local_definitions_within_their_owner():
    rows = [line.split() for line in ef("run", "-", "--profile", stdin=SOURCE).stdout.splitlines()]
    size = next(index for index, row in enumerate(rows) if row[:1] == ["size"])
    assert rows[size][1:3] == ["<stdin>:5", "1"]
    assert rows[size + 1][:3] == ["count", "<stdin>:6", "11"]
    assert rows[-1][0] == "Total"


CALLERS = """\
{-# LANGUAGE Haskell2010 #-}
large xs = foldl (+) 0 xs
small = foldl (+) 0
doubled = map (* 2)
pipeline = sum . map succ . filter even
(large [1 .. 200], small [1, 2], length (doubled [1, 2, 3]), pipeline [1, 2, 3, 4])
"""


def charged(strategy):
    """Each definition's deltas, and those of each library function that worked for it."""
    (result,) = ef_json("run", "-", "--profile", "-s", strategy, stdin=CALLERS)
    found = {}
    for row in result["profile"]:
        if not row["local"]:
            inside = found[row["name"]] = {"": row["delta"]}
        elif row["delta"]:
            assert row["library"]
            inside[row["name"]] = row["delta"]
    return found


@pytest.mark.parametrize("strategy", ["lazy", "full", "need-env", "need-graph", "sestoft"])
def test_library_work_goes_to_the_expression_that_called_it_whoever_forces_it(strategy):
    found = charged(strategy)
    # A turn of foldl tests the list and adds; the last only tests.
    assert found["large"] == {"": 401, "foldl": 401}
    assert found["small"] == {"": 5, "foldl": 5}
    assert found["doubled"] == {"": 4, "map": 4}
    assert set(found["pipeline"]) == {"", "filter", "even", "map", "foldl'"}


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_two_callers_of_one_function_are_told_apart(strategy):
    found = charged(strategy)
    assert found["large"]["foldl"] > 400
    assert found["small"]["foldl"] < 10
