"""An outcome as a short label, and in full as Markdown."""

import string
from typing import Final

from efcore.core.atoms import shorten
from efcore.core.constructors import prefix_form
from efcore.evaluation.printing import ELLIPSIS
from efcore.evaluation.results import Outcome
from efcore.evaluation.wording import (
    COUNT_NAMES,
    counted,
    one_line_value,
    show_count,
)
from efcore.frontend.analysis.goals import Goal, Location, stop_locations
from efcore.frontend.analysis.names import Description
from efcore.frontend.syntax.dialect import HASKELL_PRAGMA
from efcore.machines.strategies import Strategy
from efserver.wire import markdown

# VS Code cuts a line's inlay hints at 43 characters unless it is told otherwise.
_LABEL_WIDTH: Final = 43
_TUPLE_AS_LIST: Final = (
    "A tuple here prints as a list. In plain Ef both are made of pairs, so a tuple that ends in a "
    f"list is a list: `(1, [2])` is `[1,2]`. With `{HASKELL_PRAGMA}` they are distinct."
)


def label(outcome: Outcome, is_partial: bool) -> str:
    cost = f" · {outcome.stats['beta']:,} β" + " so far" * is_partial
    room = _LABEL_WIDTH - len(cost) - 2
    if outcome.status == "value" or is_partial:
        text = _cut_between_items(one_line_value(outcome), room)
    elif outcome.status == "limit":
        text = f"{outcome.limit or ''} limit".replace("steps", "step")
    else:
        text = "error: " + " ".join((outcome.message or "").split())
    return "⇒ " + shorten(text, room) + cost


def _cut_between_items(text: str, width: int) -> str:
    """Since `[11,13,1…` reads as if 1 came next."""
    kept = text[: width - 1].rstrip(string.digits)
    return kept + ELLIPSIS if len(text) > width and 2 * len(kept) > width else text


def place_text(goal: Goal, where: Location) -> str:
    line, column = where.lines.position(where.start)
    return f"{goal.modules[where.file].name}:{line + 1}:{column + 1}"


def stop_line(place: str, message: str) -> str:
    return f"Specializing stopped short at {place}: {message}."


def stop_lines(goal: Goal, outcome: Outcome) -> list[str]:
    return [
        stop_line(place_text(goal, where), message)
        for message, where in stop_locations(goal, outcome.stops)
    ]


def details(goal: Goal, outcome: Outcome, strategy: Strategy) -> str:
    sections = []
    value = shorten(outcome.value or "", markdown.LONGEST_TEXT)
    if outcome.is_output:
        sections.append(
            f"Writes:\n\n{markdown.block(value.rstrip(), 'text')}" if value else "Writes nothing."
        )
    elif outcome.value is not None:
        sections.append(markdown.block("⇒ " + value))
    if outcome.tuple_as_list:
        sections.append(_TUPLE_AS_LIST)
    if outcome.status != "value":
        heading = "Error" if outcome.status == "error" else "Stopped"
        sections.append(f"**{heading}:** {markdown.prose(outcome.message or '')}")
    if outcome.truncated and outcome.status != "error":
        sections.append(_about_part(outcome))
    sections += map(markdown.prose, stop_lines(goal, outcome))
    counts = [
        f"{COUNT_NAMES[name]} **{show_count(name, count)}**"
        for name, count in outcome.stats.items()
    ]
    sections.append(" · ".join([f"Strategy {markdown.code(str(strategy))}", *counts]))
    return "\n\n".join(sections)


def _about_part(outcome: Outcome) -> str:
    if outcome.status == "limit":
        return "The counts are for this part, and for the search for more."
    length = counted(len(outcome.value or "") - len(ELLIPSIS), "character")
    return f"Only the first {length} were evaluated, and the counts are for that part."


def documentation(description: Description, this_file: str) -> str:
    origin = "" if description.origin == this_file else f"  -- {description.origin}"
    signature = description.signature and shorten(description.signature, markdown.LONGEST_TEXT)
    typed = f"{prefix_form(description.name)} :: {signature}\n" if signature else ""
    heading = markdown.block(typed + description.heading + origin)
    doc = markdown.prose(description.doc)
    return f"{heading}\n\n{doc}" if doc else heading
