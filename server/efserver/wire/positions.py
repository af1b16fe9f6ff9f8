"""The only place where offsets become LSP positions, and back."""

from lsprotocol import types

from efcore.frontend.source import LineIndex

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    def __init__(self, encoding: str = "utf-16") -> None:
        self._codec, self._unit_bytes = _CODECS[encoding]

    def length(self, text: str) -> int:
        if text.isascii():
            return len(text)
        return len(text.encode(self._codec, "surrogatepass")) // self._unit_bytes

    def line_and_character(self, lines: LineIndex, offset: int) -> tuple[int, int]:
        line, column = lines.position(offset)
        if lines.text.isascii():
            return line, column
        return line, self.length(lines.text[offset - column : offset])

    def position(self, lines: LineIndex, offset: int) -> types.Position:
        return types.Position(*self.line_and_character(lines, offset))

    def range(self, lines: LineIndex, start: int, end: int) -> types.Range:
        return types.Range(self.position(lines, start), self.position(lines, end))

    def range_json(self, lines: LineIndex, start: int, end: int) -> dict[str, dict[str, int]]:
        places = (self.line_and_character(lines, offset) for offset in (start, end))
        return {
            name: {"line": line, "character": character}
            for name, (line, character) in zip(("start", "end"), places, strict=True)
        }

    def offset(self, lines: LineIndex, position: types.Position) -> int:
        """A position past the end of its line, or of the file, means that end."""
        if position.line >= len(lines.starts):
            return len(lines.text)
        text = lines.line_text(position.line)
        column = min(position.character, len(text))
        if not text.isascii():
            units = column = 0
            while (
                column < len(text)
                and (units := units + self.length(text[column])) <= position.character
            ):
                column += 1
        return lines.starts[position.line] + column

    def span(self, lines: LineIndex, selected: types.Range) -> tuple[int, int]:
        start, end = sorted([self.offset(lines, selected.start), self.offset(lines, selected.end)])
        return start, end
