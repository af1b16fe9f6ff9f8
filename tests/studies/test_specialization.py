import pytest

from efcore.studies.specialization import residual as study
from programs import SAMPLES, residual, run, sample_source, value

SOURCE = """
    power n x = if n == 0 then 1 else x * power (n - 1) x
    fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
    from n = n : from (n + 1)
    data Shape = Dot | Box w h
    area Dot = 0
    area (Box w h) = w * h
    ack m n | m == 0 = n + 1 | n == 0 = ack (m - 1) 1 | otherwise = ack (m - 1) (ack m (n - 1))
    upto n x = if n == 1000 then 0 else if x == n then n else upto (n + 1) x
    spin n = if n < 0 then 0 else spin (n + 1)
    doubling n p
      | n == 0 = 1
      | p n = 2 * doubling (n - 1) p
      | otherwise = doubling (n - 1) p
    occurs pattern text = startsWith pattern text || text /= [] && occurs pattern (tail text)
    startsWith [] _ = True
    startsWith (p:ps) text = text /= [] && p == head text && startsWith ps (tail text)
"""
# One interpreter looks a label up at each jump, and the other gives each block its meaning once.
MACHINE = """
    data Command = Assign name value next | Unless name done next | Jump label | Halt
    fetch name ((key, v):rest) = if key == name then v else fetch name rest
    store name new ((key, v):rest) =
      if key == name then (key, new) : rest else (key, v) : store name new rest
    perform jump command cells = case command of
      Assign name value next -> perform jump next (store name (value (`fetch` cells)) cells)
      Unless name done next ->
        if fetch name cells == 0 then perform jump done cells else perform jump next cells
      Jump label -> jump label cells
      Halt -> cells
    searching blocks = jump "start" where jump label = perform jump (fetch label blocks)
    knotted blocks = fetch "start" meanings
      where meanings = [(label, perform (`fetch` meanings) body) | (label, body) <- blocks]
    raising =
      [ ("start", Assign "r" (const 1) (Jump "again"))
      , ("again", Unless "n" Halt
          (Assign "r" (\\get -> get "r" * get "x")
            (Assign "n" (\\get -> get "n" - 1) (Jump "again"))))
      ]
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
        (r"\n -> fib n + fib 9", r"\n -> fib n + 34"),
        ("from 1", "from 1"),
        (r"\x -> residualize fib 9 + x", r"\x -> fib 9 + x"),
        (r"\x -> if head [] == x then 1 else 2", r"\x -> head []"),
        (r"\head (x:xs) -> head + x", r"\head1 arg -> head1 + head arg"),
        (
            r"\n -> power n 2",
            "let power_2 n = if n == 0 then 1 else 2 * power_2 (n - 1) in power_2",
        ),
    ],
)
def test_residual(expression, expected):
    outcome = residual(expression, SOURCE)
    assert (outcome.value, outcome.message) == (expected, None)


def flat(text):
    return " ".join(text.split())


def test_ackermann_s_function_leaves_one_function_for_each_known_argument():
    assert flat(residual("ack 2", SOURCE).value) == (
        "let ack_1 n = if n == 0 then 2 else ack_1 (n - 1) + 1"
        " ack_2 n = if n == 0 then 3 else ack_1 (ack_2 (n - 1)) in ack_2"
    )


def test_a_matcher_forgets_the_list_of_its_pattern():
    text = residual("occurs [7, 7, 8]", SOURCE).value
    assert not any(each in text for each in ("[7", "7 :", "occurs", "startsWith"))
    assert value(f"map (\n{text}\n) [[7, 7, 7, 8], [7, 8, 7, 7]]") == "[True,False]"


def test_calls_in_both_branches_share_a_function():
    small, large = (len(residual(f"doubling {n}", SOURCE).value) for n in (13, 26))
    assert large < 2.5 * small < 2500


@pytest.mark.parametrize("interpreter", ["searching", "knotted"])
def test_knowing_more_of_an_interpreter_s_store_gives_less_code(interpreter):
    texts = [
        residual(f"\\{names} -> {interpreter} raising {cells}", MACHINE).value
        for names, cells in [
            ("cells", "cells"),
            ("n x", '[("r", 0), ("n", n), ("x", x)]'),
            ("x", '[("r", 0), ("n", 3), ("x", x)]'),
        ]
    ]
    for text in texts:
        assert not any(each in text for each in ("Assign", "Jump", "again", "perform", "raising"))
    assert len(texts[0]) > len(texts[1]) > len(texts[2])
    assert '" ==' not in texts[1]
    assert value(f"(\n{texts[1]}\n) 3 2") == '[("r",8),("n",0),("x",2)]'


def test_a_count_up_to_an_unknown_bound_becomes_a_loop_at_once():
    outcome = residual("run collatz", (SAMPLES / "12-compiler.ef").read_text())
    assert (outcome.message, outcome.value.count("if ")) == (None, 4)
    assert value(f"(\n{outcome.value}\n) 10") == "61"


def test_a_budget_keeps_what_was_gained():
    outcome = residual("upto 0", SOURCE, unfolding=2)
    assert flat(outcome.value) == r"\x -> if x == 0 then 0 else if x == 1 then 1 else upto 2 x"
    assert "`upto` was unfolded 2 times" in outcome.message


def test_a_call_that_does_not_end_is_left(monkeypatch):
    monkeypatch.setattr(study, "_BUDGET", study._BUDGET._replace(patience=30_000))
    outcome = residual(r"\x -> if x then fib 9 else spin 0", SOURCE)
    assert outcome.value == r"\x -> if x then 34 else spin 0"
    assert "`spin` had not ended after 30,000 steps" in outcome.message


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
    ("sample", "height"),
    [("14-tower.ef", 1), ("14-tower.ef", 15), ("15-case-tower.ef", 8), ("16-lisp-tower.ef", 3)],
)
def test_a_tower_leaves_its_top_program(sample, height):
    outcome = residual(f"tower {height}", sample_source(sample))
    expected = "let loop value = if value == 0 then 0 else value + loop (value - 1) in loop"
    assert (outcome.value, outcome.message) == (expected, None)


def test_the_flowchart_leaves_a_loop():
    outcome = residual("factorial", sample_source("13-flowchart.ef"))
    expected = r"let loop n x = if n == 0 then x else loop (n - 1) (x * n) in \n -> loop n 1"
    assert (outcome.value, outcome.message) == (expected, None)


def test_the_interpreter_specialized_to_itself_is_as_fast_as_the_interpreter():
    source = sample_source("14-tower.ef")
    text = residual("interpret (quote interpret)", source).value
    ours, direct = (run(f"(\n{e}\n) (quote triangle) 20", source) for e in (text, "interpret"))
    assert ours.value == direct.value == "210"
    assert ours.stats["beta"] <= direct.stats["beta"]
