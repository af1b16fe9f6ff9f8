"""Helpers for tests that are written as Ef source."""

from pathlib import Path
from textwrap import dedent

import efcore
from efcore.evaluation.results import Limits
from efcore.frontend.analysis.proofs import script_of
from efcore.frontend.analysis.vocabulary import nameable_in, vocabulary_of
from efcore.frontend.loading.session import Session
from efcore.machines.specializer import DEFAULT_UNFOLDING
from efcore.studies.specialization.residual import Subject, specialize

SAMPLES = Path(__file__).parents[2] / "samples"
HASKELL = "{-# LANGUAGE Haskell2010 #-}\n"
STRATEGIES = efcore.strategy_names()
NON_STRICT = [name for name in STRATEGIES if name != "value"]


def run(expression, source="", strategy="lazy", **limits):
    return efcore.evaluate(expression, dedent(source), strategy=strategy, **limits)


def value(expression, source="", strategy="lazy", **limits):
    result = run(expression, source, strategy, **limits)
    assert result.status == "value", result.message
    return result.value


def session(source):
    return Session("<test>", dedent(source))


def proof_script(source):
    loaded = session(source)
    return script_of(loaded.modules, loaded.module)


def problems(source, *severities):
    """Each diagnostic as the text that it marks, and its message."""
    module = session(source).module
    return [
        (module.text[each.start : each.end], each.message)
        for each in module.diagnostics
        if each.severity in (severities or ("error",))
    ]


def sample_source(name):
    """A sample with what it imports, as one text."""
    parts = [(SAMPLES / each).read_text("utf-8") for each in (name, "Scopes.ef")]
    return "\n".join(parts).replace("import Scopes", "")


def marked(source):
    """The text without its ‹ › marks, and the span between them. A lone ‹ is a cursor."""
    text = dedent(source) if source.startswith("\n") else source
    start = text.index("‹")
    end = text.index("›") - 1 if "›" in text else start
    return text.replace("‹", "").replace("›", ""), start, end


def residual(expression, source="", unfolding=DEFAULT_UNFOLDING, **limits):
    goal = session(source).goal(expression)
    subject = Subject(goal.program, vocabulary_of(goal), nameable_in(goal), 0, unfolding)
    return specialize(subject, Limits(**limits))


def write_files(folder, texts):
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
