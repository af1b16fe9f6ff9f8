"""`lazy` against Haskell's implementations, as whole processes on the same files.

EF_RELEASED names the `ef` of the last release, for the program of large integers.
"""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from measuring import EF, ROOT, Row, Run, in_turn, run

CLASSICS = ("calls", "takeuchi", "queens", "sieve", "pipeline", "mergesort", "tree", "unary")
OTHERS = ("parsers", "strings", "integers")
# For these, ten times the `size` is ten times the input.
SCALED = ("pipeline", "mergesort", "tree", "strings")
_TIMES = 5
_HUGS_SECONDS = 30


def rows() -> Iterator[Row]:
    if shutil.which("ghc") is None:
        yield Row("Against GHC", "it is not installed")
        return
    ratios = []
    with TemporaryDirectory() as folder:
        for name in (*CLASSICS, *OTHERS):
            file = Path(shutil.copy(ROOT / "bench" / "programs" / f"{name}.hs", folder))
            commands = [_ef(file), _ef(file, "--profile"), _compiled(file, "-O0")]
            ours, profiled, theirs = in_turn(commands, _TIMES)
            if name in CLASSICS:
                ratios.append(ours.seconds / theirs.seconds)
            yield from _program(file, ours, profiled, theirs)
            if name in SCALED:
                yield _growth(file, ours, theirs)
    mean = geometric_mean(ratios)
    yield Row("The eight, against `ghc -O0`: geometric mean", f"{mean:.2f}", "at most 2", mean <= 2)
    yield Row("The worst of them", f"{max(ratios):.2f}", "at most 4", max(ratios) <= 4)


def _ef(file: Path, *flags: str, command: str = EF) -> list[object]:
    return [command, "run", file, "--timeout", "0", "--max-memory", "0", *flags]


def _compiled(file: Path, level: str) -> list[object]:
    binary = file.with_suffix(f".{level}")
    subprocess.run(["ghc", "-v0", "-fforce-recomp", level, file, "-o", binary], check=True)
    return [binary]


def _program(file: Path, ours: Run, profiled: Run, theirs: Run) -> Iterator[Row]:
    if ours.output != theirs.output:
        sys.exit(f"{file.stem}: Ef gives {ours.output}, but GHC gives {theirs.output}")
    interpreted, optimized = run(["runghc", file], 1), run(_compiled(file, "-O2"), _TIMES)
    measured = (
        f"{ours.seconds:.2f} s; `ghc -O0` {theirs.seconds:.2f} s, "
        f"`-O2` {optimized.seconds:.2f} s, `runghc` {interpreted.seconds:.2f} s, "
        f"Hugs {_hugs(file, ours)}"
    )
    if file.stem != "integers":
        yield Row(file.stem, measured, "faster than `runghc`", ours.seconds < interpreted.seconds)
    elif released := os.environ.get("EF_RELEASED"):
        before = run(_ef(_as_plain_ef(file), command=released), _TIMES).seconds
        measured += f", the release {before:.2f} s"
        yield Row(file.stem, measured, "no slower than the release", ours.seconds <= before)
    else:
        yield Row(file.stem, measured)
    ratio = profiled.seconds / ours.seconds
    yield Row("with a profile", f"{ratio:.2f} times", "at most 1.3", ratio <= 1.3)
    allowed = 60 + 4 * theirs.megabytes
    measured = f"{ours.megabytes:.0f} MB; GHC {theirs.megabytes:.0f} MB"
    yield Row("peak memory", measured, f"{allowed:.0f} MB", ours.megabytes <= allowed)


def _as_plain_ef(file: Path) -> Path:
    """The first release has no Haskell mode."""
    plain = file.with_suffix(".ef")
    plain.write_text(re.sub(r"(?m)^import .*|\bprint\b", "", file.read_text()))
    return plain


def _hugs(file: Path, ours: Run) -> str:
    if shutil.which("runhugs") is None:
        return "is not installed"
    began = os.times().elapsed
    try:
        done = subprocess.run(
            ["runhugs", "-h50M", file], capture_output=True, text=True, timeout=_HUGS_SECONDS
        )
    except subprocess.TimeoutExpired:
        return f"over {_HUGS_SECONDS} s"
    return f"{os.times().elapsed - began:.1f} s" if done.stdout.strip() == ours.output else "fails"


def _growth(file: Path, ours: Run, theirs: Run) -> Row:
    larger = file.with_stem(file.stem + "10")
    larger.write_text(re.sub(r"(?m)^size = \d+", r"\g<0>0", file.read_text()))
    big, their_big = in_turn([_ef(larger), _compiled(larger, "-O0")], 1)
    time = big.seconds / ours.seconds, their_big.seconds / theirs.seconds
    memory = big.megabytes / ours.megabytes, their_big.megabytes / theirs.megabytes
    measured = "time {:.1f} times, GHC {:.1f}; memory {:.1f} times, GHC {:.1f}".format(
        *time, *memory
    )
    met = big.output == their_big.output and all(a <= 1.5 * b for a, b in (time, memory))
    return Row("ten times the input", measured, "as GHC, within a half", met)
