"""What shells do to a command: they close its pipes, and on Windows leave wildcards as they are."""

import os
import subprocess

import pytest

from commands import EF, ef


def unread(*words, cwd, errors_too=False, stdin=""):
    """Runs `ef` with a reader that has already gone."""
    reading, writing = os.pipe()
    os.close(reading)
    errors = writing if errors_too else subprocess.PIPE
    options = {"cwd": cwd, "input": stdin, "text": True, "timeout": 300}
    try:
        return subprocess.run([*EF, *words], stdout=writing, stderr=errors, check=False, **options)
    finally:
        os.close(writing)


@pytest.mark.parametrize("errors_too", [False, True])
@pytest.mark.parametrize(
    ("command", "source", "expected"),
    [
        ("test", "1 -- => 2", 1),
        ("test", "1 -- => 1", 0),
        ("test --json", "1 -- => 1\n1 -- => 2", 1),
        ("check", "f x = oops", 1),
        ("run", "1\nhead []", 1),
        ("run --max-steps 50", "1\nlength [1..]", 3),
        ("steps --timeout 0", "length [1..]\nf x = oops", 1),
    ],
)
def test_a_closed_pipe_changes_no_status(tmp_path, command, source, expected, errors_too):
    (tmp_path / "a.ef").write_text(source)
    done = unread(*command.split(), "a.ef", cwd=tmp_path, errors_too=errors_too)
    assert done.returncode == expected


@pytest.mark.parametrize(
    "command", ["steps --timeout 0", "trace --timeout 0", "run --watch -e 1", "repl --timeout 0"]
)
def test_endless_output_stops_quietly_when_nobody_reads(tmp_path, command):
    (tmp_path / "a.ef").write_text("length [1..]")
    done = unread(*command.split(), "a.ef", cwd=tmp_path, stdin="1\nlength [1..]\n")
    assert (done.returncode, done.stderr) == (0, "")


def test_wildcards_are_expanded(tmp_path):
    (tmp_path / "week [1]").mkdir()
    for name in ("a.ef", "b.ef", "week [1]/c.ef"):
        (tmp_path / name).write_text("1 + 1 -- => 2")
    assert ef("test", "*.ef", cwd=tmp_path).stdout == "2 passed, 0 failed\n"
    assert ef("test", "**/*.ef", cwd=tmp_path).stdout == "3 passed, 0 failed\n"
    assert ef("run", "week [1]/?.ef", cwd=tmp_path).stdout == "2\n"
    assert "takes one file, but *.ef matches 2" in ef("run", "*.ef", cwd=tmp_path).stderr
    missing = ef("check", "*.hs", cwd=tmp_path)
    assert (missing.returncode, "cannot read *.hs: no such file" in missing.stderr) == (2, True)
