"""`make` picks a Python that is new enough. The Pythons here are scripts that only say who ran."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no make")

PYTHON = """#!/bin/sh
case "$*" in
  -c*) exec "{real}" -c "import sys; sys.version_info = (3, {minor}, 0); $2" "$3" ;;
  "-m venv --clear "*) rm -rf $4; mkdir -p $4/bin; cp "$0" $4/bin/python; cp "$0" $4/bin/pip ;;
  *install*) echo "installed with 3.{minor}" ;;
  *) exit 9 ;;
esac
"""


def add_python(path, minor):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(PYTHON.format(real=sys.executable, minor=minor))
    path.chmod(0o755)


@pytest.fixture
def make(tmp_path):
    shutil.copy(Path(__file__).parent.parent / "Makefile", tmp_path)
    (tmp_path / "pyproject.toml").touch()
    add_python(tmp_path / "bin" / "python3", 9)
    for tool in ("make", "find", "touch", "rm", "mkdir", "cp", "sort", "tail", "cut"):
        (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))

    def run(*words, target=".venv/.installed"):
        environment = {"PATH": os.fspath(tmp_path / "bin"), "HOME": os.fspath(tmp_path / "my home")}
        options = {"cwd": tmp_path, "env": environment, "capture_output": True, "text": True}
        return subprocess.run(["make", target, *words], check=False, **options)

    return run


def test_an_old_python_is_refused_and_spoils_nothing(make, tmp_path):
    done = make()
    assert done.returncode != 0
    assert "Ef needs Python 3.11 or newer" in done.stderr
    assert not (tmp_path / ".venv").exists()


def test_a_newer_python_is_found_and_replaces_a_spoilt_environment(make, tmp_path):
    add_python(tmp_path / ".venv" / "bin" / "python", 9)
    add_python(tmp_path / ".venv" / "bin" / "pip", 9)
    add_python(tmp_path / "bin" / "python3.12", 12)
    assert "installed with 3.12" in make().stdout


def test_the_newest_python_is_found_though_pyenv_hides_it(make, tmp_path):
    add_python(tmp_path / "bin" / "python3.12", 12)
    for minor in (9, 13):
        add_python(tmp_path / "my home" / f".pyenv/versions/3.{minor}.0/bin/python", minor)
    assert "installed with 3.13" in make(target="build/newest/.installed").stdout


def test_a_named_python_is_the_only_one_tried(make, tmp_path):
    add_python(tmp_path / "bin" / "python3.12", 12)
    add_python(tmp_path / "my tools" / "python", 11)
    assert make("PYTHON=python3").returncode != 0
    assert "installed with 3.11" in make(f"PYTHON={tmp_path}/my tools/python").stdout
