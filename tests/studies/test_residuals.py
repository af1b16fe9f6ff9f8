from random import Random

import pytest

from generators import INT, LIST, app, typed_program
from programs import residual, run
from reference import reference_value, source


@pytest.mark.parametrize("batch", range(4))
def test_a_residual_parses_and_computes_the_same_values(batch):
    compared = 0
    for seed in range(batch * 40, batch * 40 + 40):
        random = Random(seed)
        function = typed_program(random, ("function", INT, random.choice([INT, LIST])))
        expected = {n: reference_value(app(function, ("int", n))) for n in (0, 1, 3)}
        if None in expected.values():
            continue
        text = residual(source(function), unfolding=6).value
        definition = "f =\n" + "".join(f"  {line}\n" for line in text.splitlines())
        for argument, wanted in expected.items():
            result = run(f"f {argument}", definition)
            assert result.value == wanted, f"seed {seed}: {result.message}\n{text}"
        compared += 1
    assert compared > 15
