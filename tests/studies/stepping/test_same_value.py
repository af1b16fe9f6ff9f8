"""Every term of a derivation parses, and has the first term's value."""

import os
from random import Random

import pytest

from derivations import FOLLOWED, faults
from generators import typed_program
from haskell_programs import DECLARATIONS, HEADING, Generator
from programs import session
from reference import source

SEEDS = int(os.environ.get("EF_FUZZ_SEEDS", "12"))


@pytest.mark.parametrize("strategy", [*FOLLOWED, "complete"])
def test_in_haskell_mode(strategy):
    scope, random = session(HEADING + DECLARATIONS), Random(strategy)
    cases = list(Generator(random.randrange(1000)).cases())
    for case in random.sample(cases, min(len(cases), 2 * SEEDS)):
        assert faults(scope, case[0], strategy, most=15) == [], case[0]


@pytest.mark.parametrize("strategy", [*FOLLOWED, "complete"])
def test_in_plain_ef(strategy):
    scope = session("")
    for seed in range(SEEDS):
        expression = source(typed_program(Random(f"{strategy} {seed}")))
        assert faults(scope, expression, strategy, most=15) == [], expression
