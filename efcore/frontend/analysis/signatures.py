"""The little that Ef reads from a type signature, which is otherwise only text."""

import re

_PIECE = re.compile(r"->|=>|[()\[\]]")


def type_after_colons(declaration: str) -> str:
    return " ".join(declaration.partition("::")[2].split())


def list_depths(type_text: str) -> tuple[int, ...]:
    """For each parameter, how many lists deep its type is: 2 for `[[a]]`."""
    depths, start, nesting = [], 0, 0
    for piece in _PIECE.finditer(type_text):
        nesting += (piece.group() in "([") - (piece.group() in ")]")
        if not nesting and piece.group() in ("->", "=>"):
            parameter, start = type_text[start : piece.start()].strip(), piece.end()
            if piece.group() == "->":
                depths.append(len(parameter) - len(parameter.lstrip("[")))
    return tuple(depths)
