import os
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from commands import EF, ef
from efcore.cli.watch import watch
from efcore.frontend.loading import session as sessions

needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs terminals and signals")


def read_until(descriptor, wanted):
    shown, deadline = "", time.monotonic() + 60
    while wanted not in shown:
        assert select.select([descriptor], [], [], max(0, deadline - time.monotonic()))[0], shown
        shown += os.read(descriptor, 4096).decode(errors="replace")
    return shown


def test_the_repl_defines_evaluates_and_survives_mistakes(tmp_path):
    (tmp_path / "a.ef").write_text("n = 1")
    (tmp_path / "b.ef").write_text("n = 2")
    lines = [
        "n",
        "f x = x + n",
        "f 1",
        "f x = x * 10",
        "f 1",
        "1 +",
        "g = oops",
        ":what",
        ":load gone.ef",
    ]
    lines += [
        "f 2",
        ":strategy complete",
        ":strategy quick",
        ":load b.ef",
        "n",
        ":doc id",
        ":quit",
        "9",
    ]
    done = ef("repl", "a.ef", stdin="\n".join(lines), cwd=tmp_path)
    assert (done.returncode, done.stdout.splitlines()[:6]) == (
        0,
        ["1", "2", "10", "20", "2", "id x  -- Prelude"],
    )
    for message in (
        "expected an expression",
        "`oops`",
        "no command :what",
        "gone.ef",
        "is complete",
        "`quick`",
    ):
        assert message in done.stderr


@needs_posix
def test_the_repl_completes_remembers_and_reloads(tmp_path):
    (tmp_path / "a.ef").write_text("wonderful = 111")
    environment = os.environ | {
        "TERM": "xterm",
        "XDG_CACHE_HOME": str(tmp_path),
        "PROMPT_TOOLKIT_NO_CPR": "1",
    }

    def converse(*turns):
        keyboard, terminal = os.openpty()
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
        with subprocess.Popen(
            [*EF, "repl", "a.ef"], cwd=tmp_path, env=environment, **streams
        ) as repl:
            try:
                read_until(keyboard, "lazy>")
                for keys, wanted in turns:
                    os.write(keyboard, keys() if callable(keys) else keys)
                    read_until(keyboard, wanted)
                    time.sleep(0.2)
            finally:
                repl.kill()

    def rewrite():
        (tmp_path / "a.ef").write_text("wonderful = 222")
        return b":reload\r"

    converse((b"wond\t", "erful"), (b"\r", "111"), (rewrite, "loaded"), (b"wonderful + 1\r", "223"))
    converse((b"\x1b[A", "wonderful + 1"), (b"\r", "223"))


def test_watch_reads_each_file_once_and_misses_no_change(tmp_path, monkeypatch):
    main, imported = tmp_path / "a.ef", tmp_path / "B.ef"
    main.write_text("import B\nn")
    imported.write_text("n = 1")
    reads, runs = [], []

    def read(path):
        text = Path(path).read_text()
        reads.append(Path(path).name)
        if text == "n = 1":
            imported.write_text("n = 2")  # the moment after it was read
        return text

    def run(_session, _poll):
        runs.append(list(reads))
        reads.clear()
        if len(runs) == 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(sessions, "read_source", read)
    monkeypatch.setattr(sessions, "read_regular_file", read)
    with pytest.raises(KeyboardInterrupt):
        watch(str(main), False, run)
    assert runs == [["a.ef", "B.ef"]] * 2


def test_watch_refuses_a_file_that_is_not_there(tmp_path):
    done = ef("run", "a.ef", "--watch", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "cannot read a.ef" in done.stderr


@needs_posix
def test_watch_runs_again_when_an_import_changes(tmp_path):
    (tmp_path / "a.ef").write_text("import B\nn")
    command = [*EF, "run", "a.ef", "--watch"]
    with subprocess.Popen(
        command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as run:
        try:
            output = run.stdout.fileno()
            assert "cannot read B.ef" in read_until(output, "watching")
            (tmp_path / "B.ef").write_text("n = 41")
            read_until(output, "41\n")
            (tmp_path / "B.ef").write_text("n = length [1..]")
            time.sleep(0.7)
            (tmp_path / "B.ef").write_text("n = 42")
            read_until(output, "42\n")
            run.send_signal(signal.SIGINT)
            assert run.wait(30) == 130
        finally:
            run.kill()
