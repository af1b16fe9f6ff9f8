"""Haskell mode gives GHC's values, with GHC's strictness.

Each case is an action. Both must write the same text, and then both finish or both fail.
EF_FUZZ_SEEDS makes the run longer.
"""

import math
import os
import random
import re
import shutil
import struct
import subprocess
import warnings

import pytest

from compiled import check_compiled
from efcore.evaluation import quickest
from efcore.evaluation.results import Limits
from efcore.frontend.loading.session import Session
from efcore.machines.strategies import parse_strategy
from haskell_programs import DECLARATIONS, HEADING, LEFT_OUT, Case, Generator, forms, library_names

# Other tests take 12 seeds by default, and here a seed is hundreds of cases.
SEEDS = max(1, int(os.environ.get("EF_FUZZ_SEEDS", "12")) // 12)
SAMPLED = ("need-graph", "sestoft", "complete")
ONE_IN = 12

DRIVER = r"""
attempt :: IO () -> IO ()
attempt action = E.catch (action >> putStr "<<value>>") (\(E.SomeException _) -> putStr "<<error>>")

main = do
  IO.hSetEncoding IO.stdout IO.utf8
  IO.hSetBuffering IO.stdout IO.NoBuffering
"""

# What chance would seldom hit upon.
CORNERS = r"""
([0.1, 0.2 .. 1.0], [1.0 .. 3.5], [10, 9.9 .. 9.0], take 30 [0.1, 0.3 ..], [1.0, 1.0 .. 0.0])
map read [" 12 ", "(4)", "0x1F", "- 5", "( -2 )", "0o17", "\n7\t", "\160 3"] :: [Int]
map read ["1.5", "1e3", "1.5e-2", "NaN", "-Infinity", "1e400", "-0.0"] :: [Double]
read "+3" :: Int
read "\x85 3" :: Int
read ".5" :: Double
[1e7, 9999999.0, 0.1, 0.09999, 5e-324, 1.7976931348623157e308, 1e22, 1e23, 2 ^^ 70, 100.0]
(Just (Down (-1)), Down 1 < Down 2, getDown (Down 'a'))
[(generalCategory c, toUpper c, toLower c, toTitle c) | c <- "ßÿµıİǅǆΣςᾀ٣½\x301\xad\x2028中"]
[map ($ c) [isAlpha, isAlphaNum, isUpper, isSpace, isPrint] | c <- "ªǅ٣½\x301\xa0\x85\x2003"]
(showsPrec undefined (1, 2) "", showsPrec 12 5 "", showsPrec 12 (Just 'a') "")
showsPrec undefined 1 "" == "1"
map properFraction [-0.0, -3.0, -2.5] :: [(Int, Double)]
permutations [1, 2, 3, 4]
take 4 (map (take 3) (permutations [1 ..]))
length (sortOn (const (undefined :: Int)) [1])
mconcat (GT : undefined)
mconcat [comparing fst, comparing snd] (1, 2) (1, 3)
foldr' (\_ _ -> 1) undefined [1]
let v@[] = [1] in length v
let v@(!w) = undefined in 1
unwrap (undefined { unwrap = Just 1 })
"""


@pytest.fixture
def ghc(tmp_path):
    """Gives, for each case, its text and whether it finished."""
    if not shutil.which("runghc"):
        reason = "GHC is not installed, so Haskell mode was NOT compared with it"
        if os.environ.get("EF_REQUIRE_GHC") == "1":
            pytest.fail(reason)
        warnings.warn(reason, stacklevel=1)
        pytest.skip(reason)

    def results(cases):
        imports = "import qualified Control.Exception as E\nimport qualified System.IO as IO\n"
        calls = "".join(f"  attempt case{index}\n" for index in range(len(cases)))
        actions = "".join(
            f"case{index} :: IO ()\ncase{index} = {case.action}\n"
            for index, case in enumerate(cases)
        )
        path = tmp_path / "Cases.hs"
        path.write_text(HEADING + imports + DECLARATIONS + DRIVER + calls + actions, "utf-8")
        done = subprocess.run(["runghc", "--ghc-arg=-w", path], capture_output=True, timeout=600)
        assert done.returncode == 0, done.stderr.decode()[:3000]
        return re.findall(r"(.*?)<<(value|error)>>", done.stdout.decode(), re.DOTALL)

    return results


def in_ef(program, strategy):
    outcome = quickest.evaluate(program, parse_strategy(strategy), Limits(max_output=1_000_000))
    text = outcome.value or ""
    return text.removesuffix("…") if outcome.truncated else text, outcome.status, outcome.message


def differences(ghc, cases, compiled_one_in):
    session = Session("<source>", HEADING + DECLARATIONS, None)
    found = []
    for index, (case, expected) in enumerate(zip(cases, ghc(cases), strict=True)):
        goal = session.goal(case.value or case.action)
        assert not (goal.unit and goal.unit.errors), case
        if index % compiled_one_in == 0:
            check_compiled(goal.program)
        for strategy in ("lazy", *SAMPLED[index % ONE_IN :][:1]):
            text, status, message = in_ef(goal.program, strategy)
            if (text, status) != expected:
                got = f"{strategy}: {text!r} {status} {message or ''}"
                found.append(f"{case.action}\n  GHC: {expected[0]!r} {expected[1]}\n  {got}")
    return sorted(found, key=len)


def test_every_name_in_the_library_is_compared():
    assert library_names() - {form.name for form in forms()} == set(LEFT_OUT)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_random_programs(ghc, seed):
    found = differences(ghc, list(Generator(seed).cases()), 4)
    assert not found, f"{len(found)} differences:\n" + "\n".join(found[:10])


def test_corners(ghc):
    bits = random.Random(0)
    doubles = [each for (each,) in struct.iter_unpack("d", bits.randbytes(800 * SEEDS))]
    doubles += [bits.random() * 10 ** bits.randint(-2, 25) for _ in range(100 * SEEDS)]
    shown = [*CORNERS.strip().splitlines(), str([each for each in doubles if math.isfinite(each)])]
    assert differences(ghc, [Case(f"print ({each})") for each in shown], 1) == []
