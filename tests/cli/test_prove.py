import subprocess
import sys

import pytest

from commands import ef, ef_json

PROVED = "proof one x: (\\y -> y) x >~ x\n  <~> {beta} 2✓x\n  >~ {tick-elim, tick-elim} x\n"
WRONG = PROVED.replace("2✓", "3✓")
UNFINISHED = "proof one x: (\\y -> y) x >~ x\n  <~> {beta} 2✓x\n"
RESTING = "assume given f x: f x >~ x\nproof uses g y: g y >~ y\n  >~ {given} y\n"


@pytest.mark.parametrize(
    ("source", "first_line", "statuses"),
    [
        (PROVED, "one: proved in 2 steps", (0, 0, 0)),
        (WRONG, "one: failed", (1, 1, 1)),
        (UNFINISHED, "one: unfinished", (1, 0, 1)),
        (RESTING, "given: assumed", (0, 0, 0)),
    ],
)
def test_exit_statuses(source, first_line, statuses):
    done = [ef(command, "-", stdin=source) for command in ("prove", "check", "test")]
    assert done[0].stdout.splitlines()[0] == first_line
    assert tuple(each.returncode for each in done) == statuses


def test_remarks_have_excerpts_and_hints():
    shown = ef("prove", "-", stdin=WRONG).stdout
    assert "<stdin>:2:" in shown
    assert " 2 |   <~> {beta} 3✓x" in shown
    assert "  hint: " in shown
    assert ": warning: " in ef("check", "-", stdin=UNFINISHED).stdout
    assert ef("test", "-", stdin=RESTING + WRONG).stdout.endswith("2 passed, 1 failed\n")


def test_json():
    given, uses, one = ef_json("prove", "-", "--haskell", stdin=RESTING + WRONG)
    assert [each["status"] for each in (given, uses, one)] == ["assumed", "proved", "failed"]
    assert "given" in uses["restsOn"][0]
    assert (one["remarks"][0]["kind"], one["remarks"][0]["location"]["line"]) == ("wrong", 5)
    assert [each["passed"] for each in ef_json("test", "-", stdin=PROVED)] == [True]


def test_the_timeout():
    done = ef("prove", "-", "--timeout", "0.000001", stdin=WRONG + RESTING)
    assert done.returncode == 3
    assert "one: not checked: time limit" in done.stdout
    assert "uses: not checked: checking stopped at `one`" in done.stdout


def test_files_without_proofs(tmp_path):
    done = ef("prove", "-", tmp_path / "missing.ef", stdin="1")
    assert (done.returncode, "has no proof" in done.stderr) == (2, True)
    command = [sys.executable, "-I", "-X", "importtime", "-m", "efcore", "check", "-"]
    loaded = subprocess.run(command, input="1", capture_output=True, text=True, check=True).stderr
    assert "efcore.frontend" in loaded
    assert "efcore.studies.proofs" not in loaded
