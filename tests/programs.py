"""Helpers for tests that are written as Ef source."""

from pathlib import Path
from textwrap import dedent

import efcore
from efcore.session import Session

SAMPLES = Path(__file__).parent.parent / "samples"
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


def problems(source, *severities):
    """Each diagnostic as the text that it marks, and its message."""
    module = session(source).module
    return [
        (module.text[each.start : each.end], each.message)
        for each in module.diagnostics
        if each.severity in (severities or ("error",))
    ]


def marked(source):
    """The text without its ‹ › marks, and the span between them. A lone ‹ is a cursor."""
    text = dedent(source)
    start = text.index("‹")
    end = text.index("›") - 1 if "›" in text else start
    return text.replace("‹", "").replace("›", ""), start, end
