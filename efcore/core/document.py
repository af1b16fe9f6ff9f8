"""Text with optional line breaks, laid out to a width in linear time."""

from typing import Final, NamedTuple


class Break(NamedTuple):
    """`flat` if the group around it fits on one line, and otherwise a new line."""

    flat: str


class Group(NamedTuple):
    """Its own breaks are all taken or none is. They indent from its start, or from the margin."""

    parts: list["Document"]
    indent: int = 0
    aligned: bool = True


Document = str | Break | Group | list["Document"]

SPACE: Final = Break(" ")


def render(document: Document, width: int) -> str:
    pieces: list[str] = []
    column = 0
    # Past this, indenting would only produce a wall of spaces.
    deepest = width * 3 // 4
    pending: list[tuple[Document, int, bool]] = [(document, 0, False)]
    while pending:
        part, margin, flat = pending.pop()
        if isinstance(part, Break):
            text = part.flat if flat else "\n" + " " * margin
            pieces.append(text)
            column = column + len(text) if flat else margin
        elif isinstance(part, str):
            pieces.append(part)
            column += len(part)
        elif isinstance(part, Group):
            flat = flat or column > deepest or _fits(part, width - column)
            margin = (column if part.aligned else margin) + part.indent
            pending.append((part.parts, margin, flat))
        else:
            pending += [(each, margin, flat) for each in reversed(part)]
    return "".join(pieces)


def _fits(group: Group, room: int) -> bool:
    pending = [iter(group.parts)]
    while pending and room >= 0:
        part = next(pending[-1], None)
        if part is None:
            pending.pop()
        elif isinstance(part, Break | str):
            room -= len(part.flat if isinstance(part, Break) else part)
        else:
            pending.append(iter(part.parts if isinstance(part, Group) else part))
    return room >= 0
