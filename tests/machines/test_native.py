"""`lazy` as WebAssembly gives the graph machine's values, errors, counts and profile."""

import os
import random
import sys

import pytest

from compiled import USUAL_HEAP, check_compiled, is_own
from efcore.evaluation import quickest
from efcore.evaluation.results import Limits
from efcore.evaluation.run import Evaluation, run
from efcore.frontend.analysis.goals import unit_goal
from efcore.frontend.loading.session import Session
from efcore.machines.native import assembly, describe_native, words
from efcore.machines.native.machine import NativeMachine
from efcore.machines.native.sandbox import Sandbox
from efcore.machines.strategies import parse_strategy
from programs import HASKELL, SAMPLES, session

SEEDS = int(os.environ.get("EF_FUZZ_SEEDS", "12"))
LAZY = parse_strategy("lazy")
SOURCE = """\
data Tree = Leaf | Node l x r
data Other = Two a b | One a
loop !n = if n == 0 then 0 else loop (n - 1)
spin n = n `seq` spin (n + 1)
deep n = if n == 0 then 0 else 1 + deep (n - 1)
down n = if n == 0 then head [] else 1 + down (n - 1)
add3 a b c = a + b + c
staged a = let twice = a + a in \\b -> twice + b
sign 0 = "zero"
sign 100000000000000000000 = "large"
sign _ = "other"
numbers = [1 .. 300000]
"""


def checked(expression, heading=""):
    found = check_compiled(session(heading + SOURCE).goal(expression).program)
    return found["result"]


@pytest.mark.parametrize("heading", ["", HASKELL], ids=["plain", "haskell"])
@pytest.mark.parametrize(
    "expression",
    [
        "map (add3 1 2) [1, 2] ++ zipWith (add3 1) [1] [2] ++ map (staged 2) [1, 2]",
        "(flip const 1 (+) 2 3, foldr (.) id [(+ 1), (* 2)] 5, map (:) [1] `seq` 0)",
        "let f = add3 1; g = f 2 in (g 3, g 4, f 5 6, (if g 0 > 0 then f else f) 1 1)",
        "(Node Leaf 1 Leaf == Node Leaf 1 Leaf, [1, 2] < [1, 3], (1, Leaf) /= (1, Leaf))",
        "map sign [0, 1, 10 ^ 20, 10 ^ 21]",
        "let xs = 1 : map (* 2) xs; (a, b) = span (< 9) xs in (a, take 2 b)",
        "let x = if True then y else 0; y = id (deep 3) in (x, y, x + y)",
        "(zipWith Two [1] [2], map (Node Leaf 1) [Leaf], (,) 1 2)",
        "let s = Two 1 2 in if s <= Two 1 1 then One 0 else s",
        "take 3000 (cycle [1, 2, 3])",
        "(deep 2000, loop 2000, add3)",
    ],
)
def test_values(expression, heading):
    assert checked(expression, heading)[0] == "value"


@pytest.mark.parametrize(
    "expression",
    [
        "(head (Two 1 2), tail (Two 1 2), tail (One 1), isPair (One 1), Two 1 2 == (head (Two 1 2), 1, 2))",
        '(case Two 1 2 of (tag, rest) -> (tag, rest), case ("Two", 1, 2) of Two a b -> a + b)',
        '(case head (One 1) of { "Two" -> 2; "One" -> 1 }, case "x" of { "y" -> 1; _ -> 0 })',
        '(primitive "+" 1 2, primitive "if" True 1 2, "a" < "b")',
    ],
)
def test_plain_ef_s_views_of_constructors(expression):
    assert checked(expression)[0] == "value"


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("(1, down 50)", "empty list"),
        ("sum (map (div 6) [2, 1, 0])", "division by zero"),
        ("let x = 1 + x in (2, x)", "black hole"),
        ("add3 1 2 3 4", "not a function"),
        ("foldr id 0 [1]", "not a function"),
        ("if 1 then 2 else 3", "True or False"),
        ("[1, 2] == [1, id]  && [id] == [id] || [id] < [id]", "two functions"),
        ("maximum []", "empty list"),
        ("(\\(Two a b) -> a) Leaf", "match"),
        ("2 ^ 2000000", "longer than the limit"),
    ],
)
def test_errors(expression, message):
    status, _, said = checked(expression)
    assert status == "error"
    assert message in said


def test_doubles_and_text():
    expression = """
        let half 0.5 = 1; half 2 = 2; half _ = 0
        in (map half [0.5, 2.0, 2, 0.25], show [1.5, -2, 1e40], show (-(10 ^ 30), -12), sin 1,
            [round 2.5, floor (-0.5), ceiling 1e30, truncate 7], 0 / 0 < 1, sqrt 2 * 2 ^ 70,
            read "12" + 1, succ 'a', negate 0.0, error ("no " ++ show 1))
    """
    assert checked(" ".join(expression.split()), HASKELL)[2] == "no 1"


@pytest.mark.parametrize("seed", range(SEEDS))
def test_integers_of_every_size(seed):
    rng = random.Random(seed)

    def number():
        bits = rng.choice([0, 1, 31, 32, 33, 61, 62, 63, 64, 65, 96, 128, 300, 2000, 11000])
        # Digits of all ones or all zeros are where carries and guesses go wrong.
        digits = [rng.choice([0, 2**32 - 1, 2**31, rng.getrandbits(32)]) for _ in range(350)]
        patchy = sum(each << 32 * place for place, each in enumerate(digits)) % 2**bits
        return rng.choice([-1, 1]) * rng.choice([2**bits + rng.randint(-1, 1), patchy])

    tests = []
    for _ in range(60):
        x, y = number(), number() or 1
        results = [x + y, x - y, x * y, x // y, x % y, -x, int(x < y), int(x == y), x]
        tests.append(f"({x:#x}, {y:#x}, [{', '.join(map(hex, results))}], 0)")
    source = f"""
        bit c = if c then 1 else 0
        results x y = [x + y, x - y, x * y, div x y, mod x y, negate x, bit (x < y), bit (x == y), x + y - y]
        wrong = length [x | (x, y, expected, _) <- [{", ".join(tests)}], results x y /= expected]
    """
    assert check_compiled(session(source).goal("wrong").program)["result"][1] == "0"


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.ef")), ids=lambda path: path.stem)
def test_the_samples_in_small_pages_and_with_imports_as_library(path, monkeypatch):
    monkeypatch.setattr(assembly, "_PAGE_LINES", 200)
    loaded = Session(str(path), path.read_text("utf-8"))
    for placed in [each for each in loaded.module.units if each.is_query][:3]:
        program = unit_goal(loaded.modules, loaded.module, placed).program
        check_compiled(program, 100_000, loaded.module.key.__eq__)


def compiled_run(expression, limits):
    machine = NativeMachine(
        session(SOURCE).goal(expression).program.link(), is_own, USUAL_HEAP, Sandbox()
    )
    outcome = run(Evaluation(machine), limits)
    return outcome, machine._heap[words.TOP] - machine._heap[words.BASE]


@pytest.mark.parametrize(
    "expression",
    [
        "loop 3000000",
        "length numbers",
        "last (iterate id 0 `zip` [1 .. 3] ++ map id numbers)",
        "all (> 0) numbers",
    ],
)
def test_loops_run_in_constant_space(expression):
    outcome, size = compiled_run(expression, Limits())
    assert outcome.status == "value"
    assert size < 2 * USUAL_HEAP.least


def test_recursion_is_bounded_only_by_memory():
    assert compiled_run("deep 5000000", Limits())[0].value == "5000000"
    assert compiled_run("deep (-1)", Limits(max_memory=50))[0].limit == "memory"


def test_a_step_limit_is_not_passed_and_the_counts_include_waiting_frames():
    limits = Limits(max_steps=3_000_000)
    stats = quickest.evaluate(session(SOURCE).goal("deep (-1)").program, LAZY, limits).stats
    assert 2_990_000 < stats["steps"] <= 3_000_000
    exact = quickest.evaluate(session(SOURCE).goal("deep (-1)").program, LAZY, Limits(30_000)).stats
    assert stats["beta"] / stats["steps"] == pytest.approx(exact["beta"] / exact["steps"], 0.01)


def test_a_loop_reports_progress_and_can_be_cancelled():
    class Cancelled(Exception):
        pass

    def progress(counts):
        if counts["beta"] > 20_000_000:
            raise Cancelled

    with pytest.raises(Cancelled):
        quickest.evaluate(session(SOURCE).goal("spin 0").program, LAZY, Limits(), progress)


def test_only_a_long_run_is_compiled_and_its_profile_comes_with_it(monkeypatch):
    def ran(expression):
        return quickest.run_quickest(session(SOURCE).goal(expression).program, LAZY, Limits())

    long = ran("loop 5000000")
    assert sum(each.beta for each in long.profiler.tallies.values()) == long.outcome.stats["beta"]
    monkeypatch.setattr(quickest, "start_native", None)
    assert ran("loop 5").outcome.value == "0"


def test_without_wasmtime_a_long_run_is_interpreted(monkeypatch):
    assert describe_native() == "`lazy` is compiled to WebAssembly"
    for name in ("sandbox", "host", "machine"):
        monkeypatch.delitem(sys.modules, f"efcore.machines.native.{name}")
    monkeypatch.setitem(sys.modules, "wasmtime", None)
    ran = quickest.run_quickest(session(SOURCE).goal("loop 50000").program, LAZY, Limits())
    assert (ran.outcome.value, ran.profiler) == ("0", None)
    assert "wasmtime cannot be loaded" in describe_native()
