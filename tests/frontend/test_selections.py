import pytest

from efcore.evaluation.quickest import evaluate
from efcore.evaluation.results import Limits
from efcore.frontend.analysis.goals import GoalError, error_location, selection_goal
from efcore.machines.strategies import parse_strategy
from programs import marked, session


def selected(source, strategy="lazy"):
    text, start, end = marked(source)
    loaded = session(text)
    goal = selection_goal(loaded.modules, loaded.module, start, end)
    return goal, evaluate(goal.program, parse_strategy(strategy), Limits())


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("x = 1 * ‹2 + 3›", "5"),
        ("f n = n + ‹k * 2›\n  where k = j + 1\n        j = 4", "10"),
        ("x = let a = 1 in let a = 2; (b, c) = (a, 5) in ‹a + b + c›", "9"),
        ("f n = go n where go k = if k == 0 then 0 else ‹go 0 + 1›", "1"),
        ("f n = if n then 1 else let k = 5 in ‹k + f True›", "6"),
        ("x = [‹y + 1› | n <- [1], let y = 2]", "3"),
        ("x = ‹let a = 1\n        b = 2\n    in a + b›", "3"),
        ("x = 4\n1 + ‹x\n", "5"),
        ("an‹swer = 6 * 7", "42"),
        ("1 + 2   -- a comment ‹here", "3"),
        ("f x = missing + ‹1 + 1›", "2"),
    ],
)
def test_a_selection_is_read_where_it_stands(source, expected):
    assert selected(source)[1].value == expected


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("power n x = ‹n - 1›", "depends on `n` (a parameter of `power`)"),
        ("f (a:_) = ‹k› where k = a + 1", "depends on `a` (a parameter of `f`)"),
        ("f = \\y -> case 1 of z -> ‹y + z›", "`y` (a parameter of a lambda) and `z` (bound by"),
        ("x = ‹1 +› 2", "expected an expression after `+`"),
        ("x = ‹k› where k = oops", "`oops` is not defined"),
        ("x = 1\n\n‹\n", "no query or definition here"),
    ],
)
def test_a_selection_without_a_value_says_why(source, message):
    with pytest.raises(GoalError) as refusal:
        selected(source)
    assert message in str(refusal.value)


@pytest.mark.parametrize("strategy", ["lazy", "complete"])
@pytest.mark.parametrize(
    ("source", "place"),
    [
        ("f xs = 1 + head xs\n‹f []›", "head xs"),
        ("f n = 10 `div` n\n‹f 0›", "10 `div` n"),
        ("f 1 = 1\nf 2 = 2\n‹f 3›", "f"),
        ("loop = 1 + loop\n‹loop›", "1 + loop"),
    ],
)
def test_a_run_time_error_points_into_the_users_source(source, place, strategy):
    goal, outcome = selected(source, strategy)
    found = error_location(goal, outcome.sites)
    assert found.lines.text[found.start : found.end] == place


@pytest.mark.parametrize("strategy", ["lazy", "complete"])
def test_an_error_in_the_prelude_points_at_its_caller(strategy):
    goal, outcome = selected("g = 1 + (2 + last [])\n‹g›", strategy)
    found = error_location(goal, outcome.sites)
    assert found.lines.text[found.start : found.end] in ("2 + last []", "last []")
