"""Expands `*.ef`, which the shells of Windows leave to the program."""

import os
from argparse import Namespace

from efcore.cli.status import UsageError


def expand_wildcards(arguments: Namespace) -> None:
    if hasattr(arguments, "files"):
        arguments.files = [each for word in arguments.files for each in _matches(word)]
    elif getattr(arguments, "file", None) is not None:
        first, *others = _matches(arguments.file)
        if others:
            raise UsageError(
                f"`ef {arguments.command}` takes one file, "
                f"but {arguments.file} matches {1 + len(others)}"
            )
        arguments.file = first


def _matches(word: str) -> list[str]:
    """A word that matches nothing is kept, to be reported as a file that cannot be read."""
    if not {"*", "?"} & set(word) or os.path.lexists(word):
        return [word]
    import glob

    # Brackets are ordinary characters in a Windows path.
    return sorted(glob.glob(word.replace("[", "[[]"), recursive=True)) or [word]
