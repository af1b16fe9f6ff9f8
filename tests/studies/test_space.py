import re
from pathlib import Path

import pytest

from commands import ef
from efcore.cli.space import explained
from efcore.evaluation.results import Limits
from efcore.frontend.loading.session import Session
from efcore.machines.strategies import STRATEGIES, parse_strategy

LEAKS = (Path(__file__).parent / "leaks.ef").read_text(encoding="utf-8")
BY_NEED = ["lazy", "need-graph", "need-env+trim", "sestoft"]
both_modes = pytest.mark.parametrize("haskell", [False, True])


def space_of(expression, strategy="lazy", *, haskell=True, text=LEAKS, name="leaks.ef"):
    session = Session(name, text, haskell=haskell)
    goal = session.goal(expression or session.queries()[0])
    return explained(session, goal, parse_strategy(strategy), Limits(), None).extras["space"]


def finding_of(kind, *arguments, **options):
    (finding,) = space_of(*arguments, **options)["findings"]
    assert finding["kind"] == kind
    return finding


def under(location):
    return LEAKS.splitlines()[location["line"] - 1][
        location["column"] - 1 : location["endColumn"] - 1
    ]


def new_lines(finding):
    return [each["text"] for each in finding["fix"]["lines"]]


def tallest(plot):
    return max(each["nodes"] for each in plot["points"])


@both_modes
@pytest.mark.parametrize("strategy", BY_NEED)
def test_a_list_with_two_readers_is_put_down_to_the_second(strategy, haskell):
    finding = finding_of("retained", "mean [1 .. 100]", strategy, haskell=haskell)
    assert finding["message"].startswith(
        "`xs` is kept while `sum xs` runs, because `length xs` in `mean` still needs it."
    )
    assert [under(each["location"]) for each in finding["places"][:2]] == ["length xs", "sum xs"]
    assert 60 < finding["length"] <= 100


@both_modes
def test_every_later_reader_is_named(haskell):
    finding = finding_of("retained", "stats [1 .. 100]", haskell=haskell)
    assert "`length xs` and `maximum xs` in `stats` still need it" in finding["message"]


def test_what_runs_meanwhile_is_the_other_reader():
    scaled = "let xs = [1 .. 100]; top = maximum xs in sum (map (`div` top) xs)"
    assert "while `maximum xs` runs" in finding_of("retained", scaled)["message"]


def test_a_constant_is_kept_only_as_long_as_the_strategy_keeps_it():
    twice = finding_of("constant", "sum nums + length nums")
    assert "`nums` is kept while `sum nums` runs, because `length nums`" in twice["message"]
    assert space_of("sum nums")["trend"] == "level"
    assert "to the end of the run" in finding_of("constant", "sum nums", "sestoft")["message"]


@both_modes
@pytest.mark.parametrize("strategy", BY_NEED)
def test_a_chain_of_thunks_is_cured_by_a_bang_that_was_tried(strategy, haskell):
    leaking = space_of("total 0 [1 .. 100]", strategy, haskell=haskell)
    (finding,) = leaking["findings"]
    assert "`acc + x` in `total`" in finding["message"]
    assert 60 < finding["length"] <= 100
    assert new_lines(finding) == ["total !acc [] = acc", "total !acc (x:xs) = total (acc + x) xs"]
    text = LEAKS.replace("total acc", "total !acc")
    cured = space_of("total 0 [1 .. 100]", strategy, haskell=haskell, text=text)
    assert cured["findings"] == []
    assert finding["fix"]["peakBefore"] == leaking["peak"]["nodes"]
    assert finding["fix"]["peakAfter"] == cured["peak"]["nodes"]


@pytest.mark.parametrize(
    ("expression", "haskell", "line"),
    [
        ("foldl (+) 0 [1 .. 100]", False, "foldl' (+) 0 [1 .. 100]"),
        ("foldl (+) 0 $ [1 .. 100]", True, "foldl' (+) 0 $ [1 .. 100]"),
        ("foldr max 0 [1 .. 100]", True, "foldl' max 0 [1 .. 100]"),
        ("iterate (+ 1) 0 !! 100", True, "import Data.List"),
        ("average [1 .. 100]", True, "data P = P !Integer !Integer"),
        ("average [1 .. 100]", False, "data P = P !Integer !Integer"),
        ("paired [1 .. 100]", True, "where step (!s, !n) x = (s + x, n + 1)"),
        ("paired [1 .. 100]", False, "where step (s, n) x = n `seq` s `seq` (s + x, n + 1)"),
        (
            "play (Game 0 Nothing) 100",
            True,
            "data Game = Game { hits :: !Integer, best :: Maybe Integer }",
        ),
    ],
)
def test_each_kind_of_cure_ends_the_growth(expression, haskell, line):
    (finding,) = space_of(expression, haskell=haskell)["findings"]
    assert line in new_lines(finding)
    assert "only part" not in finding["cure"]


def test_a_file_for_ghc_gets_the_import_and_the_pragma_that_ghc_needs():
    folded = "main = print (foldl (+) 0 [1 .. 100])\n"
    assert "import Data.List" in new_lines(finding_of("thunks", None, text=folded, name="a.hs"))
    imported = finding_of("thunks", None, text="import Data.List\n" + folded, name="a.hs")
    assert new_lines(imported) == ["main = print (foldl' (+) 0 [1 .. 100])"]
    banged = finding_of("thunks", "total 0 [1 .. 100]", name="a.hs")
    assert new_lines(banged)[0] == "{-# LANGUAGE BangPatterns #-}"


def test_a_cure_that_changes_the_value_is_not_offered():
    finding = finding_of("thunks", "lastOr 0 [1 .. 100]")
    assert "fix" not in finding
    assert "was tried" in finding["cure"]


def test_a_cure_that_breaks_another_query_is_not_offered():
    text = "go a [] = a\ngo a (x:xs) = go (if x == 0 then 0 else a + x) xs\ngo 0 [1 .. 100]\n"
    assert "fix" in finding_of("thunks", None, text=text)
    assert "fix" not in finding_of("thunks", None, text=text + "go undefined [0]\n")


@pytest.mark.parametrize("strategy", ["full", "hnf", "need-graph", "sestoft"])
def test_a_deep_stack_is_named(strategy):
    assert "`1 + len xs` in `len`" in finding_of("stack", "len [1 .. 100]", strategy)["message"]
    folded = finding_of("stack", "foldr (-) 0 [1 .. 100]", strategy)
    assert "Inside `foldr (-) 0 [1 .. 100]`" in folded["message"]
    assert 60 < folded["length"] <= 101
    assert "fix" not in folded


@pytest.mark.parametrize("strategy", BY_NEED)
def test_no_more_is_counted_than_there_is(strategy):
    for expression in ("continued 100 id", "len [1 .. 100]", "foldl (+) 0 [1 .. 100]"):
        assert all(
            each.get("length", 0) <= 100 for each in space_of(expression, strategy)["findings"]
        )


@both_modes
@pytest.mark.parametrize("strategy", ["lazy", "need-graph+trim", "sestoft"])
@pytest.mark.parametrize(
    "expression",
    [
        "halves [1 .. 100]",
        "let (ys, t) = label 0 [1 .. 100] in length ys + t",
        "let (xs, n) = ([1 .. 100], 2 + 3) in sum xs + n",
    ],
)
def test_a_lazy_pair_is_recognised_and_never_forced(expression, strategy, haskell):
    finding = finding_of("selectors", expression, strategy, haskell=haskell)
    assert "fix" not in finding
    assert finding["cure"].startswith("Do not force")


@pytest.mark.parametrize(
    ("expression", "what"),
    [
        ("head (reverse [1 .. 100])", "list cells made by `reverse [1 .. 100]`"),
        ("let xs = reverse [1 .. 100] in head xs `seq` sum xs", "list cells made by `reverse"),
        ("[1 .. 100]", "part of the result"),
        ("continued 100 id", "functions made by `\\r -> k (r + n)` in `continued`"),
    ],
)
def test_growth_that_is_no_known_leak_is_described(expression, what):
    space = space_of(expression)
    assert space["findings"] == []
    assert space["trend"] == "grows"
    assert what in space["summary"]


def test_what_a_library_function_keeps_for_itself_is_no_leak():
    space = space_of("length (nub [1 .. 60])", text="import Data.List")
    assert (space["trend"], space["findings"]) == ("grows", [])


def test_no_leak_is_said_only_of_a_level_heap():
    assert "No leak" in space_of("length (filter even (map (* 3) [1 .. 400]))")["summary"]
    for size in (5, 20, 28, 40):
        assert "No leak" not in space_of(f"total 0 [1 .. {size}]")["summary"]


def test_growth_shows_though_the_program_s_own_code_is_the_peak():
    space = space_of("len [1 .. 60]")
    assert space["peak"]["step"] < 10
    assert [each["kind"] for each in space["findings"]] == ["stack"]


@pytest.mark.parametrize("strategy", [each.name for each in STRATEGIES])
@pytest.mark.parametrize("expression", ["mean [1 .. 35]", "paired [1 .. 8]"])
def test_only_the_user_s_own_code_is_quoted(expression, strategy):
    space = space_of(expression, strategy)
    said = [space["summary"], *(e[key] for e in space["findings"] for key in ("title", "message"))]
    names = [each["name"] for each in space["holders"] if each["location"]]
    written = f"{LEAKS} {expression} {strategy} lazy"
    for quoted in [*re.findall("`([^`]+)`", " ".join(said)), *names]:
        assert quoted.replace("'div'", "`div`").rstrip("…") in written


def test_a_variable_held_for_nothing_is_named_and_trimming_cures_it():
    leaking, cured = (space_of("final [1 .. 150] 1", e) for e in ("need-graph", "need-graph+trim"))
    (finding,) = leaking["findings"]
    assert (finding["kind"], finding["variable"]) == ("trimming", "scores")
    assert cured["findings"] == []
    assert finding["alternative"]["strategy"] == "need-graph+trim"
    assert tallest(finding["alternative"]) == cured["peak"]["nodes"]
    assert leaking["holders"][0]["name"] == "[1 .. 150]"
    assert sum(each["nodes"] for each in leaking["holders"]) == leaking["peak"]["nodes"]


@pytest.mark.parametrize("strategy", ["complete", "optimal"])
def test_the_cost_of_sharing_is_told_from_a_chain_that_it_hides(strategy):
    sharing, chain = space_of("total 0 [1 .. 40]", strategy, haskell=False)["findings"]
    assert (sharing["kind"], chain["kind"]) == ("sharing", "thunks")
    assert chain["title"].endswith("under `lazy`")


def test_a_list_that_full_laziness_floats_out_and_keeps_is_a_leak():
    expression = "let f n = sum (map (+ n) [1 .. 400]) in f 1 + f 2"
    assert space_of(expression, "full")["findings"][0]["kind"] == "sharing"
    assert space_of(expression)["findings"] == []


def test_a_peak_that_is_not_exact_is_bounded():
    space = space_of("foldr (-) 0 [1 .. 1500]")
    assert space["peak"]["nodes"] <= space["peakAtMost"] <= 1.1 * space["peak"]["nodes"]
    assert tallest(space) == space["peak"]["nodes"]


def test_the_command_shows_the_places_and_the_cure(tmp_path):
    (tmp_path / "a.ef").write_text(LEAKS + "total 0 [1 .. 100]\n", encoding="utf-8")
    shown = ef("run", "--space", "a.ef", cwd=tmp_path).stdout
    assert re.search(r"Suspended: +acc \+ x +a\.ef:8:27", shown)
    assert re.search(r"falls from (about )?\d+ nodes to \d+\.\n +a\.ef:7:7 +total !acc", shown)


def test_a_run_that_reaches_a_limit_is_explained_as_far_as_it_got():
    done = ef("run", "--space", "-e", "foldl (+) 0 [1 ..]", "--max-steps", 30_000)
    assert done.returncode == 3
    assert "chain of thunks" in done.stdout
    assert "No cure was tried" in done.stdout
