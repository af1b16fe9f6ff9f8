import os
import subprocess
import sys
from contextlib import suppress

import pytest

from commands import EF, ef, ef_json
from programs import SAMPLES


def test_run_prints_each_query():
    done = ef("run", "-", stdin="double x = x * 2\ndouble 2\nmain = 0\ndouble 3")
    assert (done.returncode, done.stdout, done.stderr) == (0, "4\n6\n", "")


def test_each_expression_is_evaluated_afresh():
    first, second = ef_json("run", "-", "-e", "x", "-e", "x", stdin="x = sum [1..9]")
    assert first["stats"]["beta"] == second["stats"]["beta"] > 0


def test_an_expression_may_begin_with_a_minus():
    assert ef("run", "-e", "-(1 + 2)").stdout == "-3\n"


def test_the_json_result():
    (result,) = ef_json("run", "-e", "1 + 2", "-s", "complete")
    stats = result.pop("stats")
    assert result == {
        "expression": "1 + 2",
        "strategy": "complete",
        "status": "value",
        "value": "3",
        "truncated": False,
        "message": None,
        "location": None,
    }
    assert list(stats) == ["beta", "delta", "copies", "steps", "seconds"]


def test_a_chosen_strategy_overrides_the_pragma():
    source = "{-# STRATEGY complete #-}\n1"
    assert ef_json("run", "-", stdin=source)[0]["strategy"] == "complete"
    assert ef_json("run", "-", "-s", "lazy", stdin=source)[0]["strategy"] == "lazy"


def test_a_run_time_error_shows_its_source(tmp_path):
    (tmp_path / "a.ef").write_text("f xs = 1 + head xs\nf []\n2")
    done = ef("run", "a.ef", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "2\n")
    assert done.stderr.splitlines() == [
        "a.ef:1:12: error: `head` of the empty list",
        " 1 | f xs = 1 + head xs",
        "   |            ^^^^^^^",
    ]


def test_a_syntax_error_spares_the_other_queries():
    done = ef("run", "-", stdin="bad = (1 +\n1 + 1")
    assert (done.returncode, done.stdout) == (1, "2\n")
    assert done.stderr.startswith("<stdin>:1:10: error:")


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["run"], 2, "give a FILE"),
        (["run", "missing.ef"], 2, "cannot read missing.ef: no such file"),
        (["run", "."], 2, "it is a folder"),
        (["run", "-e", "1", "-s", "quick"], 2, "there is no strategy `quick`"),
        (["run", "-e", "1", "--timeout", "soon"], 2, "expected a number"),
        (["run", "-e", "nope"], 1, "`nope` is not defined"),
        (["run", "-e", "length [1..]", "--max-steps", "100"], 3, "step limit"),
        (["run", "-e", "length [1..]", "--timeout", "0.1"], 3, "time limit"),
        (["run", "-e", "foldl (+) 0 [1..]", "--max-memory", "20"], 3, "memory limit of 20 MB"),
    ],
)
def test_exit_statuses(words, status, message):
    done = ef(*words)
    assert done.returncode == status
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert "\x1b" not in done.stderr


def test_check_reports_without_evaluating(tmp_path):
    (tmp_path / "a.ef").write_text("f = let idle = 1 in 2\nhead []\nmpa id []")
    done = ef("check", "a.ef", cwd=tmp_path)
    assert done.returncode == 1
    assert [line for line in done.stdout.splitlines() if line.startswith("a.ef")] == [
        "a.ef:1:9: warning: `idle` is never used",
        "a.ef:3:1: error: `mpa` is not defined. Did you mean `map`?",
    ]


def test_expectations(tmp_path):
    (tmp_path / "a.ef").write_text(
        "1 + 1 -- => 2\n[1, 2]\n-- => [1, 2]  -- spaces are free\n"
        '[1..] -- => [1,2,...\n"a b" -- => "ab"\n'
        "head [] -- => error: empty list\nx = 3 -- => 4\n"
    )
    done = ef("test", "a.ef", cwd=tmp_path)
    assert done.returncode == 1
    assert 'a.ef:5:1: error: expected "ab", but got "a b"' in done.stdout
    assert "a.ef:7:1: error: expected 4, but got 3" in done.stdout
    assert done.stdout.endswith("4 passed, 2 failed\n")


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("[0-9]*.ef")), ids=lambda path: path.stem)
def test_each_sample_is_clean_and_meets_its_expectations(sample):
    assert ef("check", sample).stdout == ""
    results = ef_json("test", sample)
    assert results
    assert [each["expression"] for each in results if not each["passed"]] == []


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.ef")), ids=lambda path: path.stem)
def test_each_samples_comments_can_be_read_beside_a_panel(sample):
    comments = [
        line
        for line in sample.read_text("utf-8").splitlines()
        if line.lstrip().startswith("--") and "-- =>" not in line
    ]
    assert max(map(len, comments)) <= 60


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_colour_and_live_progress():
    controller, terminal = os.openpty()
    command = [*EF, "run", "-e", "length [1..]", "--timeout", "1.5"]
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": ""}
    with subprocess.Popen(command, stdout=terminal, stderr=terminal, env=environment):
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # how Linux says that the other end has closed
            while chunk := os.read(controller, 4096):
                shown += chunk
    assert "\x1b[1;33mwarning" in shown.decode()
    assert shown.decode().count(" β") > 2
