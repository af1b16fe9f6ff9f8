"""Dispatches to a subcommand, and ends cleanly whatever happens."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from efcore.cli import status
from efcore.cli.arguments import parse_arguments
from efcore.cli.streams import prepare_streams
from efcore.cli.terminal import complain
from efcore.cli.wildcards import expand_wildcards


def execute(words: Sequence[str]) -> int:
    arguments = parse_arguments(words)
    try:
        expand_wildcards(arguments)
        outcome: int = import_module(f"efcore.cli.{arguments.command}").execute(arguments)
    except status.UsageError as error:
        complain(str(error))
        return status.MISUSED
    return outcome


def main() -> NoReturn:
    # Evaluation collects garbage when it sees fit, and nothing else makes much.
    gc.disable()
    prepare_streams()
    try:
        code = execute(sys.argv[1:])
    except SystemExit as stop:
        code = stop.code if isinstance(stop.code, int) else status.MISUSED
    except KeyboardInterrupt:
        complain("interrupted")
        code = status.INTERRUPTED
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
