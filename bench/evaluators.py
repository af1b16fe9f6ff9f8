"""The evaluators: on towers, in constant space, and at start-up."""

import sys
from collections.abc import Iterator

from measuring import EF, ROOT, Row, evaluate, in_turn

TOWER = ROOT / "samples" / "14-tower.ef"


def rows() -> Iterator[Row]:
    yield from _towers()
    yield _growth()
    loop = "let loop n sum = if n == 0 then sum else sum `seq` loop (n - 1) (sum + n) in loop {} 0"
    yield _constant_memory("A loop with a `seq`ed accumulator", loop)
    yield _constant_memory("`length [1..n]`", "length [1..{}]")
    yield _start_up()


def _towers() -> Iterator[Row]:
    towers = {height: evaluate(f"tower {height} 10", "complete", TOWER) for height in (5, 10, 15)}
    tallest = towers[15]
    plain = evaluate("tower 15 10", "complete", TOWER, 3, EF_UNCOMPILED="1")
    gain = plain.evaluating / tallest.evaluating
    measured = (
        f"{tallest.evaluating:.2f} s against {plain.evaluating:.2f} s: {gain:.1f} times faster"
    )
    yield Row("15 layers, `complete`, against uncompiled", measured, "at least 4 times", gain >= 4)
    yield Row(
        "Its peak memory", f"{tallest.megabytes:.0f} MB", "under 300 MB", tallest.megabytes < 300
    )

    five, ten, fifteen = (each.result["stats"]["steps"] for each in towers.values())
    times = ", ".join(f"{each.evaluating:.2f}" for each in towers.values())
    measured = f"{five:,}, {ten:,}, {fifteen:,} steps; {times} s"
    yield Row(
        "5, 10 and 15 layers", measured, "linear", abs((fifteen - ten) / (ten - five) - 1) < 0.05
    )

    lazy, complete = (
        evaluate("tower 3 100", "lazy", TOWER, 1),
        evaluate("tower 3 100", "complete", TOWER),
    )
    gain = lazy.evaluating / complete.evaluating
    measured = (
        f"{complete.evaluating:.3f} s against {lazy.evaluating:.1f} s: {gain:.0f} times faster"
    )
    yield Row(
        "3 layers adding up to 100, `complete` against `lazy`",
        measured,
        "at least 100 times",
        gain >= 100,
    )


def _growth() -> Row:
    empty, small, large = (
        evaluate(f"triangle {n}", "complete", TOWER, 9) for n in (0, 10_000, 100_000)
    )
    time = large.evaluating / small.evaluating
    memory = (large.megabytes - empty.megabytes) / (small.megabytes - empty.megabytes)
    measured = (
        f"{small.evaluating:.3f} s to {large.evaluating:.3f} s: {time:.1f} times; "
        f"{small.megabytes:.0f} MB to {large.megabytes:.0f} MB: "
        f"{memory:.1f} times, less the empty process"
    )
    work = "Adding up to 10,000 and to 100,000, `complete`"
    return Row(work, measured, "about 10 times (12 is allowed)", max(time, memory) <= 12)


def _constant_memory(work: str, expression: str) -> Row:
    small, large = (evaluate(expression.format(n), times=1) for n in (500_000, 50_000_000))
    measured = f"{small.megabytes:.0f} MB and {large.megabytes:.0f} MB ({large.seconds:.1f} s)"
    met = large.megabytes - small.megabytes < 2
    return Row(f"{work}, n = 500,000 and 50,000,000", measured, "constant memory", met)


def _start_up() -> Row:
    python, ours = in_turn([[sys.executable, "-c", "pass"], [EF, "run", "-e", "1"]], 21)
    allowed = 4 * python.seconds + 0.1
    measured = (
        f"{1000 * ours.seconds:.0f} ms, where `python -c pass` takes {1000 * python.seconds:.0f} ms"
    )
    return Row("`ef run -e 1`", measured, f"{1000 * allowed:.0f} ms", ours.seconds <= allowed)
