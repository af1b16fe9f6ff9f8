"""A residual is source that means what the original does."""

import os
import re
from random import Random

import pytest

import efcore
from annotating import AnnotatingGenerator, annotated
from generators import COMBINATORS, INT, LIST, app, pure_term, typed_program
from haskell_programs import DECLARATIONS, HEADING, library_names
from normal_forms import normal_form, read_normal_form
from programs import residual, run
from reference import reference_value, source

BATCHES = range(int(os.environ.get("EF_FUZZ_SEEDS", "4")))
PRIMITIVES = ["head", "tail", "mod", "div", "error", "seq", "primitive", "isPair"]
LIBRARY = sorted(filter(re.compile("[a-z]+").fullmatch, library_names() - {"residualize"}))


def defining(text):
    return "f =\n" + "".join(f"  {line}\n" for line in text.splitlines())


def with_borrowed_names(text, random):
    """Variables are named after built-ins, which the program then reaches by other names."""
    names = [*random.sample(PRIMITIVES, 5), *random.sample(LIBRARY, 3)]
    random.shuffle(names)
    text = re.sub(r"\b(head|tail|div|mod|seq)\b", r"\1'", text)
    text = re.sub(r"\b[a-h]\b", lambda found: names[ord(found[0]) - ord("a")], text)
    aliases = "; ".join(f"{name}' = {name}" for name in ("head", "tail", "div", "mod", "seq"))
    return f"let {{ {aliases} }} in {text}" if len(set(names)) == len(names) else None


@pytest.mark.parametrize("batch", BATCHES)
def test_it_computes_the_same_values_whatever_its_variables_are_called(batch):
    compared = 0
    for seed in range(batch * 40, batch * 40 + 40):
        random = Random(seed)
        function = typed_program(random, ("function", INT, random.choice([INT, LIST])))
        expected = {n: reference_value(app(function, ("int", n))) for n in (0, 1, 3)}
        written = with_borrowed_names(source(annotated(function, random, ["residualize"])), random)
        if None in expected.values() or written is None:
            continue
        text = residual(written, unfolding=6).value
        for argument, wanted in expected.items():
            result = run(f"f {argument}", defining(text))
            assert result.value == wanted, f"seed {seed}: {result.message}\n{text}"
        compared += 1
    assert compared > 10


@pytest.mark.parametrize("is_haskell", [True, False], ids=["haskell", "plain"])
@pytest.mark.parametrize("batch", BATCHES)
def test_it_does_so_with_constructors_and_the_library(batch, is_haskell):
    heading = (HEADING if is_haskell else HEADING.partition("\n")[2]) + DECLARATIONS
    compared, generator = 0, AnnotatingGenerator(batch, ["residualize"])
    for action in generator.some_actions(25) if is_haskell else generator.some_matches(60):
        random = Random(action)
        unused = [each for each in PRIMITIVES + LIBRARY if not re.search(rf"\b{each}\b", action)]
        for variable in sorted(set(re.findall(r"\bv\d+\b", action)))[:40]:
            name = unused.pop(random.randrange(len(unused)) % random.choice([3, len(unused)]))
            action = re.sub(rf"\b{variable}\b", name, action)
        expression = action.removeprefix("putStr ")
        expected = efcore.evaluate(expression, heading, max_steps=200_000)
        if expected.stats.get("steps") and expected.status != "limit":
            outcome = residual(expression, heading)
            text = outcome.value
            assert text, f"{expression}\n{outcome.message}"
            found = efcore.evaluate("f", heading + defining(text))
            told = f"{expression}\n{text}\n{found.message}"
            assert (found.status, found.value) == (expected.status, expected.value), told
            compared += 1
    assert compared > (15 if is_haskell else 5)


@pytest.mark.parametrize("batch", BATCHES)
def test_a_pure_term_comes_out_as_its_normal_form(batch):
    compared = 0
    for seed in range(batch * 40, batch * 40 + 40):
        term = ("let", COMBINATORS, pure_term(Random(seed), 5, [], recursive=False))
        if (expected := normal_form(term)) is not None:
            outcome = residual(source(term))
            assert outcome.message is None
            assert read_normal_form(outcome.value) == expected, f"seed {seed}:\n{outcome.value}"
            compared += 1
    assert compared > 15
