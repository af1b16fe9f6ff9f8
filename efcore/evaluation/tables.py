"""Tables in plain text."""

from collections.abc import Container, Sequence


def text_table(rows: Sequence[Sequence[str]], numeric: Container[int]) -> str:
    """The columns in `numeric` are set flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if index in numeric else cell.ljust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )
