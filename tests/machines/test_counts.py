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
        ("case [1] of { [] -> 0; a:_ -> a }", 0, 1),
        ("case Just 1 of { Nothing -> 0; Just a -> a }", 0, 1),
        ("triangle 10", 106, 42),
    ],
)
def test_lazy_counts_by_hand(expression, betas, deltas):
    stats = run(expression, SOURCE).stats
    assert (stats["beta"], stats["delta"]) == (betas, deltas)


@pytest.mark.parametrize(
    ("expression", "betas"),
    [
        ("towerOf two", {"lazy": 43, "full": 43, "complete": 35, "optimal": 17}),
        ("towerOf three", {"lazy": 532, "full": 532, "complete": 290, "optimal": 22}),
    ],
)
def test_counts_of_table_6_31(expression, betas):
    assert {name: run(expression, SOURCE, name).stats["beta"] for name in betas} == betas


def test_complete_takes_each_beta_of_a_body_once():
    counts = {run(f"triangle {n}", SOURCE, "complete").stats["beta"] for n in (2, 10, 300)}
    assert counts == {11}


def test_hnf_shares_the_head_and_complete_shares_the_rest():
    source = "raise x n = if n == 0 then 1 else x * raise x (n - 1)"

    def betas_per_call(body, strategy):
        calls = [f"let f x = {body} in sum [f 1{', f 2' * extra}]" for extra in (1, 2)]
        one, two = (run(call, source, strategy).stats["beta"] for call in calls)
        return two - one

    head, inside = "raise x 6", "fst (if x > 0 then (raise x 6, 0) else (0, 0))"
    assert betas_per_call(head, "hnf") < 8 < betas_per_call(head, "lazy")
    assert betas_per_call(inside, "complete") < betas_per_call(inside, "hnf")


def test_dynamic_full_laziness_floats_what_hnf_leaves():
    expression = "let f x = if x > 0 then x + triangle 20 else 0 in f 1 + f 2 + f 3"
    plain, dynamic = (
        run(expression, SOURCE, name).stats["beta"] for name in ("hnf", "hnf+dynamic")
    )
    assert dynamic * 2 < plain
