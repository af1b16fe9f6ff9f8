"""Colour and progress, which appear on a terminal and nowhere else."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from typing import TYPE_CHECKING, Final, TextIO

from efcore.core.atoms import shorten
from efcore.evaluation.wording import summary

if TYPE_CHECKING:
    from efcore.evaluation.results import Progress

_STYLES: Final = {
    "error": "1;31",
    "redex": "1;4",
    "warning": "1;33",
    "hint": "1;36",
    "note": "1;36",
    "good": "32",
    "dim": "2",
    "bold": "1",
}
_QUIET_SECONDS: Final = 0.5
_VIRTUAL_TERMINAL_PROCESSING: Final = 4
# A program's text must not be able to drive the terminal.
_CONTROLS: Final = dict.fromkeys((*range(9), *range(11, 32), *range(127, 160)), "�")


def is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def paint(text: str, style: str, stream: TextIO | None = None) -> str:
    stream = stream or sys.stderr
    if os.environ.get("NO_COLOR") or not is_terminal(stream) or not _takes_colour(stream):
        return text
    return f"\x1b[{_STYLES[style]}m{text}\x1b[0m"


@cache
def _takes_colour(terminal: TextIO) -> bool:
    """The old Windows console prints escape sequences as text, unless it is asked to obey them."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        system, mode = ctypes.windll.kernel32, ctypes.c_uint32()
        console = ctypes.c_void_p(msvcrt.get_osfhandle(terminal.fileno()))
        return bool(
            system.GetConsoleMode(console, ctypes.byref(mode))
            and system.SetConsoleMode(console, mode.value | _VIRTUAL_TERMINAL_PROCESSING)
        )
    return True


def harmless(text: str) -> str:
    return text.translate(_CONTROLS)


def one_line(text: str, width: int = 60) -> str:
    return harmless(shorten(" ".join(text.split()), width))


def tell(text: str) -> None:
    print(text, file=sys.stderr)


def complain(message: str) -> None:
    with suppress(OSError):
        tell(f"ef: {paint('error', 'error')}: {harmless(message)}")


@contextmanager
def live_text() -> Iterator[Callable[[str], None]]:
    """Text on standard error that is redrawn in place, and erased at the end."""
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    with Live(
        console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False
    ) as live:
        yield lambda text: live.update(Text(text, no_wrap=True), refresh=True)


@contextmanager
def live_progress(label: str) -> Iterator["Progress | None"]:
    """Shows running counts once a run has gone on for a while."""
    if not is_terminal(sys.stderr):
        yield None
        return
    with ExitStack() as cleanup:
        update = None

        def show(counts: dict[str, float]) -> None:
            nonlocal update
            if counts["seconds"] >= _QUIET_SECONDS:
                update = update or cleanup.enter_context(live_text())
                update(f"{one_line(label, 24)}  {summary(counts)}")

        yield show
