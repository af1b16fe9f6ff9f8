"""Beta counts that can be worked out by hand, and some that the thesis publishes."""

import pytest

from programs import run

SOURCE = """
    triangle n = if n == 0 then 0 else n + triangle (n - 1)
    I x = x
    two f x = f (f x)
    three f x = f (f (f x))
    towerOf n = n two two I I
"""


@pytest.mark.parametrize(
    ("expression", "betas", "deltas"),
    [
        ("1", 0, 0),
        ("1 + 2", 2, 1),
        ("if True then 1 else 2", 3, 1),
        ("let x = 1 + 2 in x * x", 4, 2),
        ("(1, [2])", 0, 0),
        ("Just 1", 0, 0),
        ("(\\(a, b) -> a) (1, 2)", 2, 1),
        ("case [1] of { [] -> 0; a:_ -> a }", 0, 3),
        ("triangle 10", 106, 42),
    ],
)
def test_lazy_counts_by_hand(expression, betas, deltas):
    stats = run(expression, SOURCE).stats
    assert (stats["beta"], stats["delta"]) == (betas, deltas)


@pytest.mark.parametrize(
    ("expression", "betas"),
    [
        ("towerOf two", {"lazy": 43, "complete": 35}),
        ("towerOf three", {"lazy": 532, "complete": 290}),
    ],
)
def test_counts_of_table_6_31(expression, betas):
    assert {name: run(expression, SOURCE, name).stats["beta"] for name in betas} == betas


def test_complete_takes_each_beta_of_a_body_once():
    counts = {run(f"triangle {n}", SOURCE, "complete").stats["beta"] for n in (2, 10, 300)}
    assert counts == {11}
