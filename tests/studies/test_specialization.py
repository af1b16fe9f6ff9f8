import pytest

from programs import SAMPLES, residual, value

SOURCE = """
    power n x = if n == 0 then 1 else x * power (n - 1) x
    fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
    from n = n : from (n + 1)
    data Shape = Dot | Box w h
    area Dot = 0
    area (Box w h) = w * h
"""


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("power 2", r"\x -> x * (x * 1)"),
        ("power 2 7", "49"),
        (r"\y -> power 2 (y + 1)", r"\y -> let s = y + 1 in s * (s * 1)"),
        (r"\x -> let y = x * x in y + y", r"\x -> let y = x * x in y + y"),
        (r"\a b -> (a - b) - (a - (0 - 1))", r"\a b -> a - b - (a - (-1))"),
        (r"\x -> (\y x -> x + y) x", r"\x x1 -> x1 + x"),
        (r"\x -> if x then head [] else 1 `div` 0", r"\x -> if x then head [] else 1 `div` 0"),
        (r"\w -> (area (Box w 2), [Box w 1], 3)", r"\w -> (w * 2, [Box w 1], 3)"),
        ("let ones = 1 : ones in ones", "let ones = 1 : ones in ones"),
        ("power", r"\n x -> if n == 0 then 1 else x * power (n - 1) x"),
    ],
)
def test_residual(expression, expected):
    outcome = residual(expression, SOURCE)
    assert (outcome.value, outcome.message) == (expected, None)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (r"\n -> power n 2", r"\n -> if n == 0 then 1 else 2 * power (n - 1) 2"),
        (r"\n -> fib n + fib 9", r"\n -> (if n < 2 then n else fib (n - 1) + fib (n - 2)) + 34"),
        ("from 1", "1 : from 2"),
    ],
)
def test_endless_unfolding_leaves_a_call_to_the_original(expression, expected):
    outcome = residual(expression, SOURCE)
    assert outcome.value == expected
    assert "budget" in outcome.message


def test_constructor_patterns_come_back_as_written():
    text = residual("area", SOURCE).value
    assert "Dot -> 0" in text
    assert "Box w h -> w * h" in text


def test_a_shadowed_name_is_not_captured():
    source = "head _ = 0\nsnd' (_, b) = b\nfst' (a, _) = a"
    assert residual("fst'", source).value == r'\arg -> primitive "head" arg'


def test_a_limit_is_named():
    assert "step limit" in residual("length [1..]", max_steps=1000).message


@pytest.mark.parametrize(
    ("sample", "expression", "argument", "expected"),
    [
        ("05a-tower.ef", "tower 2", 10, "55"),
        ("05b-case-tower.ef", "tower 2", 10, "55"),
        ("05c-lisp-tower.ef", "tower 1", 10, "55"),
        ("05d-flowchart.ef", "factorial", 5, "120"),
    ],
)
def test_no_trace_of_an_interpreter_is_left(sample, expression, argument, expected):
    parts = [(SAMPLES / name).read_text() for name in ("Scopes.ef", sample)]
    text = residual(expression, "".join(parts).replace("import Scopes", "")).value
    assert '"' not in text
    assert value(f"(\n{text}\n) {argument}") == expected
