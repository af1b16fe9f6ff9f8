"""Below the limits everything works; past them the refusal is clear."""

import signal
import subprocess
import sys

import psutil
import pytest

from commands import EF, ef, ef_json
from efcore.core.limits import MAX_FILE_BYTES, MAX_INTEGER_DIGITS, MAX_NESTING
from efcore.machines import describe_build
from programs import STRATEGIES
from wire import is_alive, wait_for

DIGITS = "1234567890" * 500
LARGE = {
    "a list of 20,000": (f"last [{', '.join(map(str, range(20_000)))}]", "19999"),
    "brackets": ("(" * 1000 + "1" + " + 1)" * 1000, "1001"),
    "lets": ("let x = 1 in " * 1000 + "x", "1"),
    "lambdas": ("(" + "\\x -> " * 1000 + "x)" + " 7" * 1000, "7"),
    "nested lists": ("[" * 1000 + "]" * 1000, "[" * 1000 + "]" * 1000),
    "5,000 digits": (f"{DIGITS} * 10", DIGITS + "0"),
}
TOO_LARGE = {
    "file": ("1\n" * (MAX_FILE_BYTES // 2 + 1), "larger than the limit"),
    "nesting": ("(" * 50 * MAX_NESTING + "1" + ")" * 50 * MAX_NESTING, "nested deeper"),
    "lambdas": ("\\x -> " * 5 * MAX_NESTING + "x", "nested deeper"),
    "literal": ("9" * (MAX_INTEGER_DIGITS + 1), "longer than the limit"),
    "product": ("let square n = n `seq` square (n * n) in square 3", "longer than the limit"),
}


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_large_programs_run(strategy):
    source = "\n".join(text for text, _ in LARGE.values())
    results = ef_json("run", "-", "-s", strategy, "--timeout", 0, stdin=source)
    assert [each["value"] for each in results] == [value for _, value in LARGE.values()]


@pytest.mark.skipif("mypyc" not in describe_build(), reason="takes minutes uncompiled")
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_recursion_200_000_deep(strategy):
    # By name a counter is recomputed at each use, so the depth comes from a numeral instead.
    source = "ten f x = f (f (f (f (f (f (f (f (f (f x)))))))))\n"
    source += "ten (ten (ten (ten (ten (\\n -> 1 + (1 + n)))))) 0"
    (result,) = ef_json("run", "-", "-s", strategy, "--timeout", 0, stdin=source)
    assert result["value"] == "200000", result["message"]


@pytest.mark.parametrize("what", TOO_LARGE)
def test_what_is_too_large_is_refused_under_a_memory_cap(what):
    resource = pytest.importorskip("resource")
    source, cause = TOO_LARGE[what]
    done = subprocess.run(
        [*EF, "run", "-"],
        input=source,
        capture_output=True,
        encoding="utf-8",
        timeout=60,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (500 << 20, 500 << 20)),
        check=False,
    )
    assert done.returncode in (1, 2)
    assert cause in done.stderr
    assert len(done.stderr) < 1000


@pytest.mark.parametrize(
    ("limit", "use"), [(("--timeout", 1), "sum"), (("--max-memory", 20), "reverse . map id")]
)
def test_huge_arithmetic_does_not_outrun_the_limits(limit, use):
    source = f"big = {'9' * 140_000}\nforced (x:xs) = x `seq` x : forced xs\n"
    operation = "big * n" if "--max-memory" in limit else "big * (big + n) `div` big"
    done = ef("run", "-", *limit, stdin=source + f"({use}) (forced [{operation} | n <- [1 ..]])")
    assert done.returncode == 3
    assert f"limit of {limit[1]} " in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
@pytest.mark.parametrize("command", ["run", "compare"])
def test_ctrl_c_ends_cleanly_and_leaves_no_process(command):
    words = [*EF, command, "-e", "length [1 ..]", "-s", "lazy"]
    with subprocess.Popen(words, stderr=subprocess.PIPE, encoding="utf-8") as running:
        process = psutil.Process(running.pid)
        wait_for(lambda: any(p.cpu_times().user > 0.7 for p in [process, *process.children()]))
        workers = process.children()
        running.send_signal(signal.SIGINT)
        assert running.communicate()[1].strip() == "ef: error: interrupted"
    assert running.returncode == 130
    wait_for(lambda: not any(map(is_alive, workers)))


def test_a_closed_pipe_ends_cleanly():
    words = [*EF, "run", "-e", "[1 ..]", "-e", "[2 ..]", "--max-output", "300000"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as running:
        running.stdout.read(10)
        running.stdout.close()
        assert running.stderr.read() == b""
    assert running.returncode == 0
