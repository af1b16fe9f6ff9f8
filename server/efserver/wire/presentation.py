"""An outcome as a short label, and in full as Markdown."""

from typing import Final

from lsprotocol import types

from efcore.core.atoms import shorten
from efcore.evaluation.results import Outcome
from efcore.evaluation.wording import COUNT_NAMES, show_count
from efcore.frontend.analysis.names import Description
from efcore.machines.strategies import Strategy
from efserver.wire import markdown

# VS Code cuts a line's inlay hints at 43 characters unless it is told otherwise.
_LABEL_WIDTH: Final = 43


def label(outcome: Outcome) -> str:
    cost = f" · {outcome.stats['beta']:,} β"
    if outcome.status == "limit":
        text = f"{outcome.limit or ''} limit".replace("steps", "step")
    elif outcome.status == "error":
        text = "error: " + " ".join((outcome.message or "").split())
    else:
        text = outcome.value or ""
    return "⇒ " + shorten(text, _LABEL_WIDTH - len(cost) - 2) + cost


def details(outcome: Outcome, strategy: Strategy) -> str:
    sections = []
    if outcome.value is not None:
        sections.append(markdown.block("⇒ " + shorten(outcome.value, markdown.LONGEST_TEXT)))
    if outcome.status != "value":
        heading = "Error" if outcome.status == "error" else "Stopped"
        sections.append(f"**{heading}:** {markdown.prose(outcome.message or '')}")
    counts = [
        f"{COUNT_NAMES[name]} **{show_count(name, count)}**"
        for name, count in outcome.stats.items()
    ]
    sections.append(" · ".join([f"Strategy {markdown.code(str(strategy))}", *counts]))
    return "\n\n".join(sections)


def documentation(description: Description, this_file: str) -> str:
    origin = "" if description.origin == this_file else f"  -- {description.origin}"
    heading = markdown.block(description.heading + origin)
    doc = markdown.prose(description.doc)
    return f"{heading}\n\n{doc}" if doc else heading


def markup(text: str) -> types.MarkupContent:
    return types.MarkupContent(types.MarkupKind.Markdown, text)
