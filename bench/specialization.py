"""The specializer: against GHC, and on towers of interpreters."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import EF, ROOT, Row, evaluate, in_turn, run

TOWER = ROOT / "samples" / "14-tower.ef"
COMPILER = ROOT / "samples" / "12-compiler.ef"


def rows() -> Iterator[Row]:
    yield _against_ghc()
    yield from _towers()
    yield _turns()


def _against_ghc() -> Row:
    work = "An interpreter under `specialize`, against `ghc -O2`"
    if shutil.which("ghc") is None:
        return Row(work, "it is not installed")
    with TemporaryDirectory() as folder:
        binary, plain = Path(folder, "interpreter"), Path(folder, COMPILER.name)
        flags = ["-v0", "-O2", "-XCPP", "-Dspecialize=id", "-outputdir", folder, "-x", "hs"]
        subprocess.run(["ghc", *flags, COMPILER, "-o", binary], check=True)
        ours, theirs = in_turn([[EF, "run", COMPILER], [binary]], 5)
        plain.write_text(COMPILER.read_text().replace("(specialize ", "("))
        erased = run([EF, "run", plain, "--timeout", "0"], 1)
    if not ours.output == theirs.output == erased.output:
        sys.exit(f"Ef gives {ours.output} and {erased.output}, but GHC gives {theirs.output}")
    measured = f"{ours.seconds:.2f} s; GHC {theirs.seconds:.2f} s; erased {erased.seconds:.1f} s"
    return Row(work, measured, "faster", ours.seconds < theirs.seconds)


def _towers() -> Iterator[Row]:
    residuals = set()
    for height in range(1, 16):
        # No query is written this way, so none is run for the report.
        top = f"layers {height} (id (quote triangle))"
        ours, theirs = in_turn(
            [
                [EF, "specialize", TOWER, "-e", top, "--json"],
                [EF, "run", TOWER, "-e", f"{top} 10", "-s", "complete", "--json"],
            ],
            3,
        )
        residuals.add(ours.result["value"])
        measured = (
            f"{ours.seconds:.2f} s against {theirs.seconds:.2f} s;"
            f" the work alone {ours.evaluating:.3f} s against {theirs.evaluating:.3f} s"
        )
        met = ours.seconds <= 3 * theirs.seconds and len(residuals) == 1
        yield Row(f"Specializing {height} layers, against `complete`", measured, "3 times", met)


def _turns() -> Row:
    def nanoseconds(function: str) -> float:
        loop = f"let f = {function} in sum (map f (replicate {{}} 1000))"
        few, many = (evaluate(loop.format(n), "lazy", TOWER, 3) for n in (10_000, 110_000))
        return 10 * (many.evaluating - few.evaluating)

    direct, *towers = map(nanoseconds, ["triangle", *(f"specialize (tower {n})" for n in (1, 15))])
    measured = f"{towers[0]:.1f} ns and {towers[1]:.1f} ns; directly {direct:.1f} ns"
    work = "A turn under `specialize`, at 1 and 15 layers"
    return Row(work, measured, "twice the direct one", max(towers) <= 2 * direct)
