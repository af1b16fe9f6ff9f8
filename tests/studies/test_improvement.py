import math
import re

import pytest

from commands import ef, ef_json
from efcore.evaluation.results import Limits
from efcore.frontend.analysis.type_reading import written_types
from efcore.frontend.analysis.vocabulary import vocabulary_of
from efcore.frontend.loading.session import Session
from efcore.studies.improvement.check import check_improvement
from efcore.studies.improvement.orders import growth_class
from programs import SAMPLES, run

SAMPLE = SAMPLES / "06-improvement.ef"
OTHERS = """\
data Tree = Leaf | Node Tree Int Tree
flat Leaf = []
flat (Node l x r) = flat l ++ x : flat r
mirrored Leaf = []
mirrored (Node l x r) = mirrored r ++ x : mirrored l
first a b = a
strict a b = b `seq` a
early n = let s = sum [1 .. n] in \\y -> s + y
late n = \\y -> let s = sum [1 .. n] in s + y
"""
PROGRAMS = """\
data Shape = Dot | Box Int Int | Group [Shape]
data Tree a = Leaf | Node (Tree a) a (Tree a)
data Stream = More Int Stream
flat Leaf = []
flat (Node l x r) = flat l ++ x : flat r
listed t = go t []
  where
    go Leaf = id
    go (Node l x r) = go l . (x :) . go r
isDot Dot = True
isDot _ = False
notBox (Box _ _) = False
notBox _ = True
second (More _ (More x _)) = x
third (More _ s) = second s
unwound x = x : unwound x
greet name = if name == "root" then "boss" else name
down 0 = 0
down n = down (n - 1)
"""
RECORDS = """\
{-# LANGUAGE Haskell2010 #-}
data Person = Person { name :: String, age :: !Int }
newtype Parser a = Parser (String -> [(a, String)])
type Table = [(Char, Double)]
rows :: Table -> Table
rows = id
"""
MODES = pytest.mark.parametrize(
    "text", [PROGRAMS, "{-# LANGUAGE Haskell2010 #-}\n" + PROGRAMS], ids=["plain", "haskell"]
)


def checked(old, new, text=None, steps=100_000, **limits):
    """Also runs the counterexample, which must do as it is said to."""
    text = text or SAMPLE.read_text(encoding="utf-8")
    session = Session("<test>", text)
    goals = [session.goal(old), session.goal(new)]
    report = check_improvement(
        (goals[0].program, goals[1].program),
        (old, new),
        vocabulary_of(goals[0]),
        written_types(goals),
        Limits(steps, **{"timeout": None, **limits}),
    )
    sides = (report["counterexample"] or {}).values()
    results = [run(side["expression"], text, "sestoft", max_steps=steps) for side in sides]
    for side, result in zip(sides, results, strict=True):
        assert (None if result.status == "limit" else result.stats["ticks"]) == side["ticks"]
    if report["verdict"] == "differ":
        assert results[0].status == "value"
        assert (results[1].status, results[1].value) != ("value", results[0].value)
    return report


def expressions(report):
    return [side["expression"] for side in report["counterexample"].values()]


def test_reassociating_append_improves_by_a_constant_factor():
    report = checked("leftward", "rightward")
    assert (report["verdict"], report["growth"]["trend"]) == ("improved", "constant")
    assert report["contexts"] > 100
    assert any("not a proof" in note for note in report["notes"])
    assert checked("rightward", "leftward")["verdict"] == "costsMore"


def test_accumulating_reverse_gains_asymptotically_but_costs_more_on_the_empty_list():
    report = checked("naive", "accumulating")
    assert (report["verdict"], report["growth"]["trend"]) == ("costsMore", "asymptotic")
    assert expressions(report) == ["naive []", "accumulating []"]
    assert re.fullmatch(r"Quadratic becomes linear; \d+ ticks more on `\[\]`", report["headline"])


def test_tying_the_knot_improves_only_within_a_constant_factor():
    report = checked("unwind", "knot")
    old, new = report["counterexample"].values()
    assert (report["verdict"], new["ticks"] - old["ticks"]) == ("costsMore", 2)
    assert report["headline"].startswith("Quadratic becomes linear; 2 ticks more on")
    assert "asymptotic gain" in report["growth"]["summary"]
    assert "within a constant factor" in " ".join(report["notes"])
    assert "within a constant factor" not in " ".join(checked("knot", "unwind")["notes"])


def test_the_broken_repeat_differs():
    report = checked("always", "broken")
    assert report["verdict"] == "differ"
    assert report["counterexample"]["new"]["ticks"] is None


def test_a_definition_is_cost_equivalent_to_itself():
    assert checked("naive", "naive")["verdict"] == "equivalent"


def test_an_unused_divergent_argument_shows_added_strictness():
    assert expressions(checked("first", "strict", OTHERS))[1] == 'strict 0 (error "bottom")'
    assert any("not equivalent" in note for note in checked("strict", "first", OTHERS)["notes"])


def test_repeated_application_shows_lost_sharing():
    assert expressions(checked("early", "late", OTHERS))[1].startswith("let g = late")


def test_arguments_fit_a_declared_type():
    report = checked("flat", "mirrored", OTHERS)
    assert report["verdict"] == "differ"
    assert expressions(report)[0].count("Node") == 2


@pytest.mark.parametrize(
    ("new", "status", "shown"),
    [("naive", 0, "cost equivalent"), ("accumulating", 1, "quadratic"), ("nave", 1, "not defined")],
)
def test_the_command_prints_text_and_fails_unless_new_is_no_worse(new, status, shown):
    done = ef("improve", SAMPLE, "naive", new)
    assert done.returncode == status
    assert shown in done.stdout + done.stderr


def test_the_command_leads_with_the_headline_and_keeps_the_verdict():
    (report,) = ef_json("improve", SAMPLE, "fib", "memoized")
    assert report["verdict"] == "costsMore"
    assert report["headline"].startswith("Exponential becomes linear; ")
    assert len(report["growth"]["points"]) > 8
    assert ef("improve", SAMPLE, "fib", "memoized").stdout.startswith(report["headline"])


@MODES
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[(+ 1)]", "[(* 2)]"),
        ("Just (0, \\x y -> x - y)", "Just (0, \\x y -> y - x)"),
        ("map (+) [1 .. 30]", "map (+) ([1 .. 29] ++ [0])"),
        ("[1 .. 50]", "[1 .. 51]"),
        ("[1 .. 900]", "[1 .. 899] ++ [0]"),
        ("(repeat 1, 2)", "(repeat 1, 3)"),
        ("[1 ..]", "[1 .. 400] ++ [0 ..]"),
        ("take 10", "take 11"),
        ("take 400", "take 401"),
        ("\\n -> n > 7000", "\\n -> n >= 7000"),
        ("greet", '\\name -> if name == "" then "" else name'),
        ('Just (1, error "no")', "Just (2, 3)"),
        ('[error "no", 1]', '[error "no", 2]'),
        ("(down (-1), 1)", "(down (-1), 2)"),
        ("isDot", "notBox"),
        ("second", "third"),
        ("foldr", "\\f z xs -> foldl (flip f) z xs"),
        ("either Just (const Nothing)", "either Just Just"),
        ("max", "\\x y -> y x"),
    ],
)
def test_programs_that_differ_are_told_apart(old, new, text):
    assert checked(old, new, text)["verdict"] == "differ"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\\p -> age p >= 18", "\\p -> age p > 18"),
        ("Parser (\\s -> [(0, s)])", "Parser (\\s -> [(0, drop 1 s)])"),
        ("rows", "filter ((/= 'q') . fst)"),
        ("\\n -> mapM_ print [1 .. n]", "\\n -> mapM_ print [0 .. n]"),
        ("words", "lines"),
    ],
)
def test_records_newtypes_synonyms_and_actions_are_told_apart(old, new):
    assert checked(old, new, RECORDS)["verdict"] == "differ"


def test_a_long_result_is_shown_where_it_differs():
    old, new = checked("[1 .. 50]", "[1 .. 51]")["counterexample"].values()
    assert old["result"].endswith(",49,50]")
    assert new["result"].endswith(",50,51]")


@MODES
def test_a_field_beside_an_error_has_a_cost(text):
    assert checked('(1, error "a")', '(id 1, error "b")', text)["verdict"] == "costsMore"
    assert checked('(id 1, error "a")', '(1, error "b")', text)["verdict"] == "improved"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("sum [1 .. 100000]", "0"),
        ("\\n -> sum [1 .. 100000]", "\\n -> 0"),
        ("\\n -> if n == 3 then down (-1) else 0", "\\n -> 0"),
        ("\\n -> down (-1)", "\\n -> down (-2)"),
        ("[1 .. 100000]", "[1 .. 100001]"),
    ],
)
def test_what_was_never_seen_to_finish_is_undecided(old, new):
    assert checked(old, new, PROGRAMS)["verdict"] == "undecided"


def test_a_check_that_is_cut_short_is_undecided():
    report = checked("leftward", "rightward", timeout=1e-9)
    assert report["verdict"] == "undecided"
    assert "time limit" in report["summary"]


def test_a_slow_new_program_costs_more_and_does_not_differ():
    report = checked("memoized", "fib")
    assert (report["verdict"], report["headline"]) == ("costsMore", "Linear becomes exponential")


@pytest.mark.parametrize(
    ("old", "new", "headline"),
    [
        ("flat", "listed", r"Quadratic becomes linear; \d+ ticks more on `Leaf`"),
        ("unwound", "repeat", r"Both linear, with \d+% fewer ticks .*; 2 ticks more on .*"),
        (
            "\\n -> sum [1 .. n]",
            "\\n -> div (n * (n + 1)) 2",
            "Linear becomes constant; the results differ when an argument holds a negative number",
        ),
    ],
)
def test_the_headline_says_what_matters(old, new, headline):
    assert re.fullmatch(headline, checked(old, new, PROGRAMS)["headline"])


@pytest.mark.parametrize(
    ("cost", "largest", "name"),
    [
        (lambda n: 7, 256, "constant"),
        (lambda n: 40 * n.bit_length(), 256, "logarithmic"),
        (lambda n: 5000 + 3 * n, 256, "linear"),
        (lambda n: 60 * n + 20 * n * math.log2(n), 256, "n log n"),
        (lambda n: 30 * n + 5 * n * n, 256, "quadratic"),
        (lambda n: n**3, 64, "cubic"),
        (lambda n: 50 * 1.6**n, 18, "exponential"),
        (lambda n: 100 * n**1.5, 256, None),
        (lambda n: 100 * n**0.5, 256, None),
        (lambda n: 100 + n**5, 16, None),
        (lambda n: n * n, 12, None),
    ],
)
def test_a_growth_class_is_named_only_if_it_fits(cost, largest, name):
    assert growth_class({n: round(cost(n)) for n in range(1, largest + 1)}) == name
