"""Mutated samples never raise, and every range lies inside the file."""

import os
from random import Random

import pytest

from efcore.evaluation.quickest import evaluate
from efcore.evaluation.results import Limits
from efcore.frontend.analysis.goals import GoalError
from efcore.frontend.loading.session import Session
from efcore.frontend.refactoring.offers import refactorings_at
from efcore.frontend.syntax.lexer import tokenize
from efcore.machines.strategies import every_strategy
from programs import SAMPLES

TEXTS = [path.read_text(encoding="utf-8") for path in sorted(SAMPLES.glob("*.ef"))]
PIECES = [
    *"()[]{};,`'\"\\|=@_-:.~\t\r\n\0\x0c\xa0\u2028\ufeff“λ→😀",
    *("let", "in", "where", "case", "of", "if", "then", "else", "data", "import", "infixl"),
    *("quote", "->", "<-", "..", "::", "{-", "-}", "{-#", "#-}"),
    *("-- =>", "\n  ", "0x", "\\1114112", "1e9", "1.5"),
]
SEEDS = int(os.environ.get("EF_FUZZ_SEEDS", "12"))


def mutated(random):
    text = random.choice(TEXTS)
    for _ in range(random.randint(1, 12)):
        at, other = random.randint(0, len(text)), random.randint(0, len(text))
        new = random.choice(
            ["", f"{random.choice(PIECES)} ", random.choice(PIECES), text[other:][:20]]
        )
        text = text[:at] + new + text[at + random.choice((0, 0, 1, 3, 30)) :]
    return text


@pytest.mark.parametrize("seed", range(SEEDS))
def test_mutated_samples(seed):
    random = Random(seed)
    for _ in range(20):
        text = mutated(random)
        session = Session("<fuzz>", text, str(SAMPLES))
        for span in (*tokenize(text), *session.module.diagnostics):
            assert 0 <= span.start <= span.end <= len(text), text
        for at in random.sample(range(len(text)), 10):
            for offer in refactorings_at(session.module, at, at):
                assert all(0 <= start <= end <= len(text) for start, end, _ in offer.edits)
        for query in session.queries()[:2]:
            try:
                goal = session.goal(query)
            except GoalError:
                continue
            outcome = evaluate(goal.program, random.choice(every_strategy()), Limits(500))
            for place in map(goal.locate, outcome.sites):
                assert 0 <= place.start <= place.end <= len(place.lines.text), text
