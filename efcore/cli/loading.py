"""Loads the file named on the command line, and reports what is wrong with it."""

import sys
from collections.abc import Callable
from typing import TextIO

from efcore.cli import status
from efcore.cli.excerpts import report
from efcore.cli.terminal import complain
from efcore.core.limits import MAX_FILE_BYTES
from efcore.frontend.analysis.goals import Location
from efcore.frontend.analysis.module import Module
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.loading.session import Session
from efcore.frontend.source import UnreadableSourceError, decode


def load(
    file: str | None, haskell: bool, before_reading: Callable[[str], None] | None = None
) -> Session:
    try:
        if file is None:
            return Session("<no file>", "", haskell=haskell)
        if file == "-":
            text = decode(sys.stdin.buffer.read(MAX_FILE_BYTES + 1))
            return Session("<stdin>", text, haskell=haskell)
        return Session(file, haskell=haskell, before_reading=before_reading)
    except UnreadableSourceError as error:
        name = "standard input" if file == "-" else file
        raise status.UsageError(f"cannot read {name}: {error}") from error


def load_or_complain(file: str, haskell: bool) -> Session | None:
    """For one of several files, so that the rest are still dealt with."""
    try:
        return load(file, haskell)
    except status.UsageError as error:
        complain(str(error))
        return None


def report_diagnostics(
    session: Session, module: Module, diagnostics: list[Diagnostic], stream: TextIO | None = None
) -> None:
    for each in diagnostics:
        location = Location(module.key, module.lines, each.start, each.end)
        report(session, location, each.severity, each.message, stream)


def report_errors(session: Session) -> int:
    """Show the static errors of a file and its imports. Whatever they spare can still be run."""
    for module in session.modules.values():
        report_diagnostics(session, module, module.errors)
    return (
        status.FAILED if any(module.errors for module in session.modules.values()) else status.DONE
    )
