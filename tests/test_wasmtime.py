"""Ef says whether it can load wasmtime, works either way, and its workers agree with it."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import psutil
import pytest

import efcore
import efserver
from wire import Wire

COMPILED = "`lazy` is compiled to WebAssembly"
INTERPRETED = "`lazy` is interpreted, and far slower, as wasmtime cannot be loaded"
NFIB = "let nfib n = if n < 2 then 1 else nfib (n-1) + nfib (n-2) + 1 in nfib 21"
WASMTIME = Path(find_spec("wasmtime").origin).parent
ASK_A_WORKER = """
import asyncio
from efcore.workers.abilities import DescribeNative
from efcore.workers.process import Worker

async def ask():
    worker = await Worker.start()
    print(await worker.run(DescribeNative()))
    await worker.close()

asyncio.run(ask())
"""


class Installation:
    """Ef and its other dependencies in one folder, and a place for wasmtime in another."""

    def __init__(self, root):
        self.packages, self.elsewhere, self.home = root / "ef", root / "elsewhere", root / "home"
        for folder in (self.packages, self.elsewhere, self.home):
            folder.mkdir()
        own = [Path(package.__file__).parent for package in (efcore, efserver)]
        for name, entry in {each.name: each for each in (*WASMTIME.parent.iterdir(), *own)}.items():
            if name != "wasmtime":
                (self.packages / name).symlink_to(entry)
        path = os.pathsep.join(map(str, (self.packages, self.elsewhere)))
        self.where = {"cwd": self.home, "env": os.environ | {"PYTHONPATH": path}}

    def add_wasmtime(self, *, library=True):
        (self.elsewhere / "wasmtime").mkdir()
        for entry in WASMTIME.iterdir():
            if library or not entry.name.startswith(sys.platform):
                (self.elsewhere / "wasmtime" / entry.name).symlink_to(entry)

    def python(self, *words):
        return subprocess.check_output([sys.executable, "-S", *words], text=True, **self.where)

    def server(self):
        return Wire([sys.executable, "-S", "-m", "efserver"], **self.where)


@pytest.fixture
def installation(tmp_path):
    return Installation(tmp_path)


@pytest.fixture(params=["present", "absent", "for another platform"])
def expected(request, installation):
    if request.param == "absent":
        return f"{INTERPRETED} (No module named 'wasmtime')"
    installation.add_wasmtime(library=request.param == "present")
    return COMPILED if request.param == "present" else INTERPRETED


def logged_about_lazy(wire):
    logged = wire.await_notification(
        "window/logMessage", lambda sent: "ef-lsp" not in sent["message"]
    )
    return logged["message"]


def test_the_command_says_how_lazy_runs_and_runs_it(installation, expected):
    version, native = installation.python("-m", "efcore", "--version").splitlines()
    assert version.startswith(f"ef {efcore.__version__} (")
    assert native.startswith(expected)
    assert installation.python("-m", "efcore", "run", "-e", NFIB) == "35421\n"


def test_the_server_logs_how_its_workers_run_lazy_and_they_run_it(installation, expected):
    with installation.server() as wire:
        assert logged_about_lazy(wire).startswith(expected)
        wire.open(NFIB)
        assert wire.evaluate()["value"] == "35421"


@pytest.mark.skipif(sys.platform != "linux", reason="reads the libraries that are mapped")
def test_the_server_leaves_loading_wasmtime_to_its_workers(installation):
    def has_loaded(process):
        return any("libwasmtime" in each.path for each in process.memory_maps())

    installation.add_wasmtime()
    with installation.server() as wire:
        logged_about_lazy(wire)
        wire.open("length [1 ..]")
        assert has_loaded(wire.busy_worker())
        assert not has_loaded(psutil.Process(wire.process.pid))


def test_a_small_query_does_not_load_wasmtime(installation):
    (installation.elsewhere / "wasmtime.py").write_text("raise SystemExit('loaded')")
    assert installation.python("-m", "efcore", "run", "-e", "1") == "1\n"


@pytest.mark.parametrize("start", [("-c", ASK_A_WORKER), ("-m", "ask")], ids=["-c", "-m"])
def test_a_worker_passes_over_a_wasmtime_in_the_users_folder(installation, start):
    installation.add_wasmtime()
    (installation.home / "ask.py").write_text(ASK_A_WORKER)
    (installation.home / "wasmtime.py").write_text("raise ImportError('the wrong one')")
    assert installation.python(*start) == f"{COMPILED}\n"


def test_a_worker_imports_nothing_else_from_beside_wasmtime(installation):
    (installation.elsewhere / "wasmtime.py").write_text("import neighbour")
    (installation.elsewhere / "neighbour.py").write_text("")
    assert "No module named 'neighbour'" in installation.python("-c", ASK_A_WORKER)
