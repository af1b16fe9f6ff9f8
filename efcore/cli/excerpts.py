"""Messages that point into source."""

import sys
import unicodedata
from typing import Final, TextIO

from efcore.cli.terminal import harmless, paint
from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import Location
from efcore.frontend.loading.session import Session

_WIDTH: Final = 100


def location_json(session: Session, location: Location) -> Json:
    line, column = location.lines.position(location.start)
    end_line, end_column = location.lines.position(location.end)
    return {
        "path": session.display_path(location.file),
        "line": line + 1,
        "column": column + 1,
        "endLine": end_line + 1,
        "endColumn": end_column + 1,
    }


def report(
    session: Session, location: Location, severity: str, message: str, stream: TextIO | None = None
) -> None:
    stream = stream or sys.stderr
    place = "{path}:{line}:{column}:".format_map(location_json(session, location))
    heading = f"{paint(harmless(place), 'bold', stream)} {paint(severity, severity, stream)}:"
    line, column = location.lines.position(location.start)
    text = location.lines.line_text(line)
    first = column - _WIDTH // 3 if column > _WIDTH * 2 // 3 and len(text) > _WIDTH else 0
    shown = "…" * bool(first) + text[first : first + _WIDTH] + "…" * (len(text) > first + _WIDTH)
    begin = column - first + bool(first)
    left, right = _width(shown[:begin]), _width(shown[: begin + location.end - location.start])
    marker = " " * left + paint("^" * max(1, right - left), severity, stream)
    number = f" {line + 1} "
    print(
        f"{heading} {harmless(message)}",
        paint(f"{number}| ", "dim", stream) + harmless(shown.expandtabs(8)),
        paint(f"{' ' * len(number)}| ", "dim", stream) + marker,
        sep="\n",
        file=stream,
    )


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(each) else 2 if unicodedata.east_asian_width(each) in "WF" else 1
        for each in text.expandtabs(8)
    )
