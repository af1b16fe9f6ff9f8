"""Places in the program, as the client counts and names them."""

import os

from lsprotocol import types

from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import EXPRESSION, Location
from efcore.frontend.source import LineIndex
from efserver.debugging.arguments import Arguments
from efserver.debugging.launching import key_of, name_of
from efserver.wire.positions import Positions
from efserver.workspace.routes import Routes, links_on

EXPRESSION_REFERENCE = 1
"""By this the client asks for the text of an expression that is in no file."""


class Sources:
    def __init__(self, client: Arguments) -> None:
        self.first_line = int(client.optional("linesStartAt1", bool) is not False)
        self._first_column = int(client.optional("columnsStartAt1", bool) is not False)
        self._positions = Positions()
        self._paths: dict[str, str] = {}
        self._routes = Routes()

    def key(self, path: str) -> str:
        """The client's own spelling is kept, since it may lead through a link."""
        self._paths[key := key_of(path)] = path
        if os.path.isabs(path):
            self._routes.prefer(links_on(path))
        return key

    def path(self, key: str) -> str:
        return self._paths.get(key) or (self._routes.seen(key) if os.path.isabs(key) else key)

    def offset(self, lines: LineIndex, line: int, column: int) -> int:
        position = types.Position(
            *[
                min(max(0, e), 2**31 - 1)
                for e in (line - self.first_line, column - self._first_column)
            ]
        )
        return self._positions.offset(lines, position)

    def start(self, lines: LineIndex, offset: int) -> Json:
        line, column = self._positions.line_and_character(lines, offset)
        return {"line": line + self.first_line, "column": column + self._first_column}

    def span(self, location: Location) -> Json:
        file, lines, start, end = location
        last = self.start(lines, end)
        source: Json = {"name": name_of(self.path(file)), "path": self.path(file)}
        if file == EXPRESSION:
            source = {"name": "expression.ef", "sourceReference": EXPRESSION_REFERENCE}
        ending = {"endLine": last["line"], "endColumn": last["column"]}
        return {"source": source, **self.start(lines, start), **ending}
