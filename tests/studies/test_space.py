import pytest

from commands import ef, ef_json
from programs import SAMPLES

SAMPLE = SAMPLES / "07-space-leaks.ef"


def explained(expression, strategy):
    (result,) = ef_json("run", SAMPLE, "--space", "-e", expression, "-s", strategy)
    return result["space"]


def tallest(plot):
    return max(each["nodes"] for each in plot["points"])


@pytest.mark.parametrize("strategy", ["lazy", "need-graph", "need-env+trim", "sestoft"])
def test_a_chain_of_thunks_is_found_and_seq_cures_it(strategy):
    leaking, cured = (explained(f"{name} 0 200", strategy) for name in ("total", "total'"))
    (finding,) = leaking["findings"]
    assert finding["kind"] == "thunks"
    assert "`sum + n` in `total`" in finding["message"]
    assert 100 < finding["length"] <= 201
    assert leaking["holders"][0]["name"] == "total"
    assert cured["findings"] == []
    assert cured["peak"]["nodes"] * 1.5 < leaking["peak"]["nodes"]


def test_a_variable_held_for_nothing_is_named_and_trimming_cures_it():
    leaking, cured = (
        explained("final [1 .. 300] 1", each) for each in ("need-graph", "need-graph+trim")
    )
    (finding,) = leaking["findings"]
    assert (finding["kind"], finding["variable"]) == ("trimming", "scores")
    assert cured["findings"] == []
    assert finding["alternative"]["strategy"] == "need-graph+trim"
    assert tallest(finding["alternative"]) == cured["peak"]["nodes"]
    assert leaking["holders"][0]["name"] == "(ranges)"
    assert sum(each["nodes"] for each in leaking["holders"]) == leaking["peak"]["nodes"]


@pytest.mark.parametrize("strategy", ["complete", "optimal"])
def test_the_cost_of_sharing_is_told_from_a_chain_that_it_hides(strategy):
    sharing, chain = explained("total 0 40", strategy)["findings"]
    assert (sharing["kind"], chain["kind"]) == ("sharing", "thunks")
    assert tallest(sharing["alternative"]) == explained("total 0 40", "lazy")["peak"]["nodes"]
    assert chain["title"].endswith("under `lazy`")
    assert [each["kind"] for each in explained("total' 0 40", strategy)["findings"]] == ["sharing"]


def test_a_list_that_full_laziness_floats_out_and_keeps_is_a_leak():
    expression = "let f n = sum (map (+ n) [1 .. 400]) in f 1 + f 2"
    assert [each["kind"] for each in explained(expression, "full")["findings"]] == ["sharing"]
    assert explained(expression, "lazy")["findings"] == []


@pytest.mark.parametrize("strategy", ["lazy", "full", "need-env+trim"])
def test_a_list_that_is_still_needed_is_no_leak(strategy):
    space = explained("head (reverse [1 .. 200])", strategy)
    assert space["peak"]["nodes"] > 200
    assert space["findings"] == []


def test_a_run_that_reaches_a_limit_is_explained_as_far_as_it_got():
    done = ef("run", "--space", "-e", "foldl (+) 0 [1 ..]", "--max-steps", 30_000)
    assert done.returncode == 3
    assert "Use `foldl'`" in done.stdout
