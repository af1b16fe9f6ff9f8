"""Each way of installing gives a working `ef` and `ef-lsp`, away from the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from wire import Wire

pytestmark = [pytest.mark.installation, pytest.mark.xdist_group("installation")]

ROOT = Path(__file__).parent.parent
# These builds are not timed, and optimizing would take most of their minutes.
QUICKLY = os.environ | {"MYPYC_OPT_LEVEL": "0"}


def call(*words, **options):
    done = subprocess.run(
        [*map(str, words)], capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "build", "--outdir", folder, ROOT, env=QUICKLY)
    return {
        "wheel": next(folder.glob("*.whl")),
        "sdist": next(folder.glob("*.tar.gz")),
        "git": f"git+{ROOT.as_uri()}",
    }


def without_node(folder):
    """An environment in which Node cannot be run."""
    for name in ("node", "npm", "npx"):
        (folder / name).symlink_to(shutil.which("false"))
    return QUICKLY | {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}


@pytest.mark.parametrize(("source", "compiler"), [("wheel", True), ("git", True), ("sdist", False)])
def test_an_installation_runs(tmp_path, sources, source, compiler):
    environment = without_node(tmp_path) | ({} if compiler else {"CC": "no-such-compiler"})
    call(sys.executable, "-m", "venv", tmp_path / "venv")
    tools, where = tmp_path / "venv" / "bin", {"cwd": tmp_path, "env": environment}
    call(tools / "pip", "install", "--no-cache-dir", sources[source], **where)
    assert ("compiled with mypyc" in call(tools / "ef", "--version", **where)) == compiler
    assert "is compiled to WebAssembly" in call(tools / "ef", "--version", **where)
    assert call(tools / "ef", "run", "-e", "sum [1 .. 10]", **where) == "55\n"
    assert "cost equivalent" in call(tools / "ef", "improve", "-", "id", "id", input="", **where)
    with Wire([tools / "ef-lsp"], **where) as wire:
        wire.open("sum [1 .. 10]")
        assert wire.evaluate()["value"] == "55"
        wire.await_notification("window/logMessage", lambda sent: sent["message"].startswith("ef-"))
        assert "is compiled to" in wire.await_notification("window/logMessage")["message"]
