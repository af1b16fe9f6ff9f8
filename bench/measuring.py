"""Times whole processes."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import NamedTemporaryFile
from typing import Any, NamedTuple

ROOT = Path(__file__).parent.parent
EF = str(Path(sys.executable).parent / "ef")
_TIME = shutil.which("gtime") or shutil.which("time")


class Row(NamedTuple):
    """`met` is None for a figure that has no target."""

    work: str
    measured: str
    target: str = ""
    met: bool | None = None


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    @property
    def result(self) -> dict[str, Any]:
        result: dict[str, Any] = json.loads(self.output)
        return result

    @property
    def evaluating(self) -> float:
        return float(self.result["stats"]["seconds"])


def run_once(command: Sequence[object], **environment: str) -> Run:
    """The peak is taken by GNU time, since a child of this process would start with its size."""
    words = [str(word) for word in command]
    if _TIME is None:
        sys.exit("the benchmarks need GNU time, as `time` or `gtime`")
    with NamedTemporaryFile("r") as report:
        began = time.perf_counter()
        done = subprocess.run(
            [_TIME, "-f", "%M", "-o", report.name, *words],
            stdout=subprocess.PIPE,
            env=os.environ | environment,
        )
        seconds, output = time.perf_counter() - began, done.stdout.decode()
        if done.returncode:
            sys.exit(f"{' '.join(words)} failed:\n{output[-500:]}")
        return Run(seconds, int(report.read()) * 1024 / 1e6, output.strip())


def run(command: Sequence[object], times: int = 5, **environment: str) -> Run:
    """The run whose time is the median."""
    runs = sorted(run_once(command, **environment) for _ in range(times))
    return runs[times // 2]


def in_turn(commands: Sequence[Sequence[object]], times: int) -> list[Run]:
    """The median run of each. They take turns, so that a slow spell falls on all alike."""
    rounds = [[run_once(command) for command in commands] for _ in range(times)]
    return [sorted(runs)[times // 2] for runs in zip(*rounds, strict=True)]


def evaluate(
    expression: str,
    strategy: str = "lazy",
    file: Path | None = None,
    times: int = 5,
    **environment: str,
) -> Run:
    command = [EF, "run", *([file] if file else []), "-e", expression, "-s", strategy, "--json"]
    return run([*command, "--timeout", "0"], times, **environment)


def milliseconds(samples: Sequence[float]) -> float:
    return 1000 * median(samples)
