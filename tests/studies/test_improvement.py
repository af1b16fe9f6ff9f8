import pytest

from commands import ef, ef_json
from programs import SAMPLES, run

SAMPLE = SAMPLES / "08-improvement.ef"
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


def checked(old, new, text=None):
    """Also runs the counterexample, which must do as it is said to."""
    text = text or SAMPLE.read_text(encoding="utf-8")
    (report,) = ef_json("improve", "-", old, new, "--max-steps", 100_000, stdin=text)
    for side in (report["counterexample"] or {}).values():
        result = run(side["expression"], text, "sestoft", max_steps=100_000, max_output=60)
        assert (None if result.status == "limit" else result.stats["ticks"]) == side["ticks"]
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


def test_tying_the_knot_improves_only_within_a_constant_factor():
    report = checked("unwind", "knot")
    old, new = report["counterexample"].values()
    assert (report["verdict"], new["ticks"] - old["ticks"]) == ("costsMore", 2)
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
