from commands import ef, ef_json
from efcore.evaluation.results import Outcome, no_counts
from efcore.machines import is_compiled
from efcore.studies.comparison import comparison_rows

SOURCE = "I x = x\ntwo f x = f (f x)\nfive f x = f (f (f (f (f x))))"


def test_one_result_for_each_strategy_in_order():
    words = ("compare", "-", "-e", "two two two I I", "-s", "optimal", "-s", "lazy")
    optimal, lazy = ef_json(*words, stdin=SOURCE)
    assert (optimal["strategy"], lazy["strategy"]) == ("optimal", "lazy")
    assert optimal["stats"]["beta"] < lazy["stats"]["beta"]
    assert lazy["stats"]["peak"] > 0
    assert lazy["peakExact"]


def test_a_limit_shows_as_more_than():
    words = ("compare", "-", "-e", "five two two I I", "-s", "lazy", "-s", "optimal")
    done = ef(*words, "--max-steps", 100_000, stdin=SOURCE)
    _, headings, lazy, optimal = done.stdout.splitlines()
    assert done.returncode == 3
    assert headings.split()[:5] == ["Strategy", "Value", "Betas", "Deltas", "Copies"]
    assert "more than" in lazy
    assert "<function>" in optimal
    assert lazy.count("█") > optimal.count("█") > 0


def test_a_slow_strategy_does_not_hold_up_the_others():
    words = ("compare", "-", "-e", "five two two I I", "-s", "lazy", "-s", "optimal")
    results = ef_json(*words, "--timeout", 4, stdin=SOURCE)
    assert [each["strategy"] for each in results] == ["optimal", "lazy"]


def test_the_table_says_how_well_each_peak_is_known():
    def row(**extras):
        stats = {**no_counts(), "peak": 6021}
        return comparison_rows({"lazy": Outcome("value", "1", stats=stats, extras=extras)})[0]

    assert "6,021" in row(peakExact=True, peakAtMost=6021)
    assert "≈ 6,021" in row(peakExact=False, peakAtMost=6400)
    assert "≥ 6,021" in row(peakExact=False)


def test_specialize_prints_the_residual():
    source = "power n x = if n == 0 then 1 else x * power (n - 1) x"
    assert ef("specialize", "-", "-e", "power 2", stdin=source).stdout == "\\x -> x * (x * 1)\n"
    assert ef_json("specialize", "-", "-e", "power 0", stdin=source)[0]["value"] == "\\x -> 1"


def test_the_version_names_the_build():
    assert ("compiled with mypyc" if is_compiled() else "uncompiled") in ef("--version").stdout
