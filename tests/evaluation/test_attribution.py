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
