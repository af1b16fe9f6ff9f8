"""The set-ups in docs/editors, in the real Neovim and Emacs."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
SET_UPS = HERE.parents[2] / "docs" / "editors"
SOURCE = "power n x = if n == 0 then 1 else x * power (n - 1) x\npower 2\nlenght []\nhead []\n"
REPORTS = (
    "power 2 ⇒ <function>",
    "(eval beta)",
    "Peak nodes",
    "\\x -> x * (x * 1)",
    "Peak live heap",
)


def drive(folder, program, *words):
    if shutil.which(program) is None and not os.environ.get("EF_REQUIRE_EDITOR"):
        pytest.skip(f"{program} is not installed")
    (folder / "main.ef").write_text(SOURCE)
    path = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
    done = subprocess.run(
        [program, *map(str, words)],
        cwd=folder,
        env=os.environ | {"PATH": path, "HOME": str(folder), "LC_ALL": "C.UTF-8"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=120,
        check=False,
    )
    assert done.stdout, done.stderr
    return done.stdout


def test_neovim(tmp_path):
    words = (
        "--headless",
        "-n",
        "-i",
        "NONE",
        "-u",
        SET_UPS / "ef.lua",
        "-S",
        HERE / "drive.lua",
        "+qa!",
    )
    seen = json.loads(drive(tmp_path, "nvim", *words))
    assert seen["diagnostics"] == [
        "`lenght` is not defined. Did you mean `length`?",
        "`head` of the empty list",
    ]
    assert "power n x" in seen["hover"]
    assert (seen["lenses"], seen["renamed"]) == (8, "raise 2")
    for report, message in zip([*REPORTS, "Write `power_2`"], seen["messages"], strict=True):
        assert report in message


def test_emacs(tmp_path):
    shown = drive(
        tmp_path,
        "emacs",
        "--batch",
        "-f",
        "package-initialize",
        "-l",
        SET_UPS / "ef.el",
        "-l",
        HERE / "drive.el",
    )
    assert [report for report in REPORTS if report not in shown] == []
