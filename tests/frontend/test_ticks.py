import pytest

from commands import ef, ef_json
from efcore.frontend.refactoring.edits import apply_edits
from efcore.frontend.refactoring.offers import refactorings_at
from programs import HASKELL, STRATEGIES, problems, run, session, value

TICKED = """\
app [] ys = ✓ys
app (h:t) ys = h : 2✓app t ys
sign n | ✓n < 0 = ✓-1
       | otherwise = tick m where m = ✓let {} in 1
pick = ✓\\x -> ✓case ✓x of {[] -> ✓0; h:_ -> 3✓if ✓True then ✓h else 0}
twice x = let a = x + 1 in 2✓a
again y = ✓ (\\z -> ✓ z) y + ✓(y * y) + ✓(y * y)
result = (app [1] [2], sign 2, pick [7], twice 3 * 2, map tick [again 2], [✓x | x <- ✓[1]])
"""
RESULT = "([1,2],1,7,8,[10],[1])"


def steps(expression, source=""):
    result = run(expression, source, "sestoft")
    assert result.status == "value", result.message
    return result.stats["steps"]


@pytest.mark.parametrize("mode", ["", HASKELL])
@pytest.mark.parametrize(
    ("ticked", "count"),
    [
        ("✓id 1", 1),
        ("6✓id 1", 6),
        ("✓✓id 1", 2),
        ("2✓3✓id 1", 5),
        ("99✓id 1", 99),
        ("tick (id 1)", 1),
        ("tick id 1", 1),
        ("let {} in id 1", 1),
        ("id 1 where {}", 0),
    ],
)
def test_a_tick_is_one_step_of_sestoft(mode, ticked, count):
    assert steps(ticked, mode) == steps("id 1", mode) + count


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_tick_is_the_identity_and_no_beta(strategy):
    ticked = run("3✓(\\x->✓x + tick x) 2", strategy=strategy)
    plain = run("(\\x -> x + x) 2", strategy=strategy)
    assert (ticked.value, ticked.stats["beta"]) == ("4", plain.stats["beta"])
    assert value("result", HASKELL + TICKED, strategy) == RESULT


def test_ticks_in_compiled_code():
    source = "count n = ✓if n == 0 then ✓0 else 2✓count (tick n - 1)"
    plain = source.replace("2✓", "").replace("✓", "").replace("tick ", "")
    ticked, unticked = (run("count 2000000", each) for each in (source, plain))
    assert (ticked.value, ticked.stats["beta"]) == ("0", unticked.stats["beta"])


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("head (✓undefined : [] `seq` [1])", "head (((✓undefined) : []) `seq` [1])"),
        ("null (5✓1 : [])", "null ((5✓1) : [])"),
        ("1:✓[]", "1 : (✓[])"),
        ("(\\x->✓x) 1", "(\\x -> (✓x)) 1"),
        ("let x=✓1 in x", "let x = (✓1) in x"),
        ("(✓\\x->x) 1", "(✓(\\x -> x)) 1"),
        ("-✓1", "negate (✓1)"),
    ],
)
def test_precedence_and_glued_symbols(written, meant):
    assert (value(written), steps(written)) == (value(meant), steps(meant))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("a ✓ b = a - b\nr = (5✓3, (✓1) 3, (✓ 1) 3, (✓) 4 1)", "(2,2,2,3)"),
        ("infixl 6 +✓\na +✓b = a + b\nr = 1 +✓2", "3"),
        ("r = let a ✓ b = a * b in 2✓3", "6"),
        ("r = (\\(✓) -> 2✓3) (+)", "5"),
        ("tick x = x + 1\nr = tick 1", "2"),
    ],
)
def test_a_file_s_own_definitions_come_first(source, expected):
    assert value("r", source) == expected


@pytest.mark.parametrize(
    ("source", "marked", "message"),
    [
        ("id ✓1", "✓", "needs brackets"),
        ("id 2✓1", "2✓", "needs brackets"),
        ("(✓ 1)", "✓", "no space after the bracket"),
        ("100✓1", "100✓", "from 1 to 99"),
        ("f = ✓", "✓", "expected an expression"),
    ],
)
def test_mistakes(source, marked, message):
    ((found, said),) = problems(source)
    assert found == marked
    assert message in said


def test_quotation_and_specialization():
    assert value("quote (✓1)") == '("ELet",[],"ELit",1)'
    assert value("specialize result", HASKELL + TICKED) == RESULT
    assert ef("specialize", "-", "-e", "app [1]", stdin=TICKED).stdout == "\\ys -> 1 : ys\n"


@pytest.mark.parametrize("strategy", ["lazy", "name", "sestoft", "complete"])
@pytest.mark.parametrize("command", ["steps", "trace"])
def test_stepping_through_ticks(command, strategy):
    lines = ef_json(command, "-", "-e", "result", "-s", strategy, stdin=HASKELL + TICKED)
    assert lines[-1]["value"] == RESULT


def test_a_derivation_names_a_bare_tick():
    shown = ef("steps", "-e", "map tick [1]").stdout
    assert "‹tick 1› : map tick []" in shown
    assert "{ tick e = ✓e }" in shown


def test_refactorings_keep_the_value_and_the_ticks():
    module = session(HASKELL + TICKED).module
    texts = {
        apply_edits(module.text, offer.edits)
        for offset in range(len(module.text))
        for offer in refactorings_at(module, offset, offset)
    }
    assert any("twice x = 2✓(x + 1)" in text for text in texts)
    for text in texts:
        assert value("result", text) == RESULT
        assert text.count("✓") >= module.text.count("✓")
