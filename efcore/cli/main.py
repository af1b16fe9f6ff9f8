"""Dispatches to a subcommand, and ends cleanly whatever happens."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from efcore.cli import status
from efcore.cli.arguments import parse_arguments
from efcore.cli.terminal import complain


def execute(words: Sequence[str]) -> int:
    arguments = parse_arguments(words)
    try:
        outcome: int = import_module(f"efcore.cli.{arguments.command}").execute(arguments)
    except status.UsageError as error:
        complain(str(error))
        return status.MISUSED
    return outcome


def main() -> NoReturn:
    # Evaluation collects garbage when it sees fit, and nothing else makes much.
    gc.disable()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)
    try:
        code = execute(sys.argv[1:])
    except SystemExit as stop:
        code = stop.code if isinstance(stop.code, int) else status.MISUSED
    except KeyboardInterrupt:
        complain("interrupted")
        code = status.INTERRUPTED
    except BrokenPipeError:
        code = status.DONE
    except MemoryError:
        complain("out of memory")
        code = status.LIMITED
    except OSError as error:
        complain(f"{error.filename or 'cannot write'}: {error.strerror}")
        code = status.MISUSED
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    # Freeing a large heap node by node can take longer than building it did.
    os._exit(code)
