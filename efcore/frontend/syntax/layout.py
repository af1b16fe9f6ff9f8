"""Haskell's layout rule: feeds one statement's tokens to the parser, with braces supplied."""

from efcore.core.limits import MAX_NESTING, TOO_DEEP
from efcore.frontend.diagnostics import SourceError
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.automaton import Automaton
from efcore.frontend.syntax.lexer import Token
from efcore.frontend.syntax.messages import syntax_error
from efcore.frontend.syntax.tables import END

_EXPLICIT = -1
_OPENS_BLOCK = ("let", "where", "of", "do", "\\case")
_NEVER_BEGINS_ENTRY = ("then", "else", "of", "in")
_IN_TYPES = ("name", "operator", "->", "(", "[", "!", "_")
_STATES_PER_LEVEL = 8


class StatementReader:
    """Reads the statement that starts at `tokens[index]`. Afterwards `index` is just past it."""

    def __init__(self, tokens: list[Token], index: int, margin: int) -> None:
        self.index = index
        self._tokens = tokens
        self._margin = margin
        self._blocks: list[int] = []
        self._previous: Token | None = None
        self._automaton = Automaton()

    def read(self) -> tree.Node:
        while self.index < len(self._tokens):
            token = self._tokens[self.index]
            opens_block = self._previous is not None and self._previous.kind in _OPENS_BLOCK
            if not (opens_block and self._open_block(token)) and token.begins_line:
                self._begin_line(token)
            if self._divides_an_if(token):
                self.index += 1
            elif self._ends_statement(token):
                return self._finish()
            else:
                self._take(token)
        if self._previous is not None and self._previous.kind in _OPENS_BLOCK:
            self._supply("{")
            self._supply("}")
        return self._finish()

    def _open_block(self, token: Token) -> bool:
        if token.kind == "{":
            return True
        self._supply("{")
        if token.column > (self._blocks[-1] if self._blocks else self._margin):
            self._blocks.append(token.column)
            return True
        self._supply("}")
        return False

    def _begin_line(self, token: Token) -> None:
        while self._blocks and token.column < self._blocks[-1]:
            if not self._close_implicit_block():
                raise syntax_error(self._automaton, self._previous, token, outdented=True)
        aligned = self._blocks and token.column == self._blocks[-1]
        if aligned and token.kind not in _NEVER_BEGINS_ENTRY and not self._supply(";"):
            raise syntax_error(self._automaton, self._previous, token, outdented=True)

    def _divides_an_if(self, token: Token) -> bool:
        """Haskell allows a semicolon before `then` and `else`, for the sake of `do`."""
        following = self._tokens[self.index + 1 : self.index + 2] if token.kind == ";" else []
        return any(each.kind in ("then", "else") for each in following)

    def _ends_statement(self, token: Token) -> bool:
        if self._blocks or self._previous is None:
            return False
        if token.kind == ";":
            return self._automaton.accepts(END)
        # A stray token at the margin is an error of its own, and spares the statement above it.
        at_margin = token.begins_line and token.column <= self._margin and token.kind != "error"
        return (
            at_margin and self._automaton.accepts(END) and not self._automaton.accepts(token.kind)
        )

    def _take(self, token: Token) -> None:
        if token.kind == "error":
            raise syntax_error(self._automaton, self._previous, token)
        if token.kind == "}":
            while self._close_implicit_block():
                pass
            if self._blocks[-1:] != [_EXPLICIT]:
                raise syntax_error(self._automaton, self._previous, token)
            self._blocks.pop()
        while not self._automaton.feed(token):
            if not self._close_implicit_block():
                raise syntax_error(self._automaton, self._previous, token)
        self._previous = token
        self.index += 1
        if token.kind == "{":
            self._blocks.append(_EXPLICIT)
        elif token.kind == "::":
            self._skip_type(token)
        elif self._automaton.unreduced() > _STATES_PER_LEVEL * MAX_NESTING:
            raise SourceError(token.start, token.end, TOO_DEEP)

    def _skip_type(self, colons: Token) -> None:
        first, depth = self.index, 0
        margin = self._blocks[-1] if self._blocks else self._margin
        while self.index < len(self._tokens):
            token = self._tokens[self.index]
            outdented = token.begins_line and token.column <= margin
            if outdented or not (token.kind in _IN_TYPES or (depth and token.kind in ")],")):
                break
            depth += (token.kind in "([") - (token.kind in ")]")
            colons.end = token.end
            self.index += 1
        if self.index == first or depth:
            raise SourceError(colons.start, colons.end, "expected a complete type after `::`")
        colons.skipped = " ".join(token.text for token in self._tokens[first : self.index])

    def _supply(self, kind: str) -> bool:
        position = self._previous.end if self._previous else 0
        fits = self._automaton.accepts(kind)
        return fits and self._automaton.feed(Token(kind, kind, position, position))

    def _close_implicit_block(self) -> bool:
        if not self._blocks or self._blocks[-1] == _EXPLICIT or not self._supply("}"):
            return False
        self._blocks.pop()
        return True

    def _finish(self) -> tree.Node:
        while self._close_implicit_block():
            pass
        if not self._automaton.accepts(END):
            raise syntax_error(self._automaton, self._previous, None)
        return self._automaton.finish()
