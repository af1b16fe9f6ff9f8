"""What the front end has to say about a stretch of source."""

from typing import Literal, NamedTuple

Severity = Literal["error", "warning", "information", "hint"]


class Diagnostic(NamedTuple):
    start: int
    end: int
    message: str
    code: str
    severity: Severity = "error"
    replacement: str | None = None

    def shifted(self, distance: int) -> "Diagnostic":
        return self._replace(start=self.start + distance, end=self.end + distance)


class SourceError(Exception):
    """Abandons one statement. It is always caught and turned into its diagnostic."""

    def __init__(self, start: int, end: int, message: str, code: str = "syntax") -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic(start, end, message, code)
