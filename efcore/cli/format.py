"""`ef format`"""

import json
import re
import sys
from argparse import Namespace
from typing import Final

from efcore.cli import status
from efcore.cli.terminal import complain, harmless, paint, tell
from efcore.core.limits import FILE_TOO_LARGE, MAX_FILE_BYTES
from efcore.evaluation.results import Json
from efcore.frontend.analysis.outline import Outline
from efcore.frontend.formatting.document import Formatted, format_text
from efcore.frontend.formatting.saving import encoded_like, save
from efcore.frontend.source import (
    EXTENSIONS,
    LineIndex,
    UnreadableSourceError,
    canonical,
    decode,
    read_regular_bytes,
)
from efcore.frontend.syntax.dialect import Dialect

_EF_SCRIPT: Final = re.compile(r"#![^\r\n]*\bef\b")


def execute(arguments: Namespace) -> int:
    statuses = []
    for file in dict.fromkeys(arguments.files):
        try:
            statuses.append(_format(file, arguments))
        except status.UsageError as error:
            complain(str(error))
            statuses.append(status.MISUSED)
    return status.worst(statuses)


def _format(file: str, arguments: Namespace) -> int:
    is_piped = file == "-"
    name = "<stdin>" if is_piped else file
    data, text = _read(file)
    outline = Outline(name if is_piped else canonical(file), text, {}, Dialect(arguments.haskell))
    formatted = format_text(text, outline.dialect, parses=outline.parses)
    new_text, is_changed = formatted.applied_to(text), bool(formatted.changes)
    new_data = encoded_like(data, text, new_text)
    if len(new_data) > MAX_FILE_BYTES:
        raise status.UsageError(f"cannot format {name}: once formatted, {FILE_TOO_LARGE}")
    is_saved = is_changed and not (is_piped or arguments.check)
    if is_saved:
        _save(file, data, new_data)

    problems = _problems(formatted, new_text if is_saved else text, is_saved)
    if arguments.json:
        piped = {"text": new_text} if is_piped and not arguments.check else {}
        report = {"path": name, "changed": is_changed, "leftAlone": problems, **piped}
        print(json.dumps(report, ensure_ascii=False))
    else:
        for problem in problems:
            _tell(name, problem)
        if is_piped and not arguments.check:
            sys.stdout.buffer.write(new_data)
            sys.stdout.flush()
        elif is_changed:
            print(f"{'formatted' if is_saved else 'would format'} {harmless(name)}")
    is_broken = any(problem["severity"] == "error" for problem in problems)
    return status.FAILED if is_broken or (is_changed and arguments.check) else status.DONE


def _read(file: str) -> tuple[bytes, str]:
    try:
        data = (
            sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if file == "-" else read_regular_bytes(file)
        )
        text = decode(data)
    except UnreadableSourceError as error:
        name = "standard input" if file == "-" else file
        raise status.UsageError(f"cannot read {name}: {error}") from error
    # Prose often parses, so `ef format *` would rewrite it.
    if not (file == "-" or file.lower().endswith(EXTENSIONS) or _EF_SCRIPT.match(text)):
        raise status.UsageError(
            f"cannot format {file}: its name does not end in {' or '.join(EXTENSIONS)}. "
            "If it is a program, give it to `ef format -` on standard input"
        )
    return data, text


def _save(file: str, old: bytes, new: bytes) -> None:
    try:
        save(file, old, new)
    except OSError as error:
        cause = error.strerror or str(error)
        raise status.UsageError(f"cannot write {file}: {cause[:1].lower()}{cause[1:]}") from error


def _problems(formatted: Formatted, text: str, is_saved: bool) -> list[Json]:
    """Placed in the file as it now is."""
    starts, lines = [each.start for each in formatted.left_alone], LineIndex(text)
    places = map(lines.position, formatted.moved(starts) if is_saved else starts)
    return [
        {"line": line + 1, "column": column + 1, "severity": each.severity, "message": each.message}
        for each, (line, column) in zip(formatted.left_alone, places, strict=True)
    ]


def _tell(name: str, problem: Json) -> None:
    place = paint(harmless(f"{name}:{problem['line']}:{problem['column']}:"), "bold")
    severity = paint(problem["severity"], problem["severity"])
    tell(f"{place} {severity}: {harmless(problem['message'])} (this item is left as it is)")
