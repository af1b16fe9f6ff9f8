"""The parser, fed one token at a time, since layout must see how it takes each one."""

from typing import Any, Final

from efcore.frontend.syntax import tree
from efcore.frontend.syntax.builder import TreeBuilder
from efcore.frontend.syntax.lexer import Token
from efcore.frontend.syntax.tables import END, Reduction, tables

_BUILDER: Final = TreeBuilder()


class Automaton:
    """Parses one statement."""

    def __init__(self) -> None:
        self._actions, self._gotos, first, self._last_state = tables()
        self._states = [first]
        self._values: list[Any] = []

    def feed(self, token: Token) -> bool:
        """Whether the token fits."""
        while isinstance(action := self._actions[self._states[-1]].get(token.kind), Reduction):
            self._reduce(action)
        if action is not None:
            self._states.append(action)
            self._values.append(token)
        return action is not None

    def finish(self) -> tree.Node:
        """Only if it accepts the end."""
        while self._states[-1] != self._last_state:
            action = self._actions[self._states[-1]][END]
            assert isinstance(action, Reduction)
            self._reduce(action)
        statement: tree.Node = self._values[-1]
        return statement

    def accepts(self, kind: str) -> bool:
        """Whether a token would fit. Nothing is reduced."""
        below, depth, above = self._states, len(self._states), list[int]()
        while True:
            action = self._actions[above[-1] if above else below[depth - 1]].get(kind)
            if not isinstance(action, Reduction):
                return action is not None
            depth -= max(0, action.size - len(above))
            del above[max(0, len(above) - action.size) :]
            above.append(self._gotos[above[-1] if above else below[depth - 1]][action.symbol])
            if kind == END and above[-1] == self._last_state:
                return True

    def pending_tokens(self) -> list[Token]:
        """The tokens of constructs that are begun and not finished, outermost first."""
        return [value for value in self._values if isinstance(value, Token)]

    def unreduced(self) -> int:
        return len(self._values)

    def _reduce(self, rule: Reduction) -> None:
        first = len(self._values) - rule.size
        symbols = self._values[first:]
        del self._values[first:], self._states[first + 1 :]
        parts: list[Any] = []
        for index in rule.parts:
            if index is None or index not in rule.spliced:
                parts.append(None if index is None else symbols[index])
            elif parts:
                parts += symbols[index]
            else:
                parts = symbols[index]  # no copy, or a long list would take quadratic time
        if rule.passes and len(parts) == 1:
            self._values.append(parts[0])
        else:
            self._values.append(getattr(_BUILDER, rule.builder)(parts) if rule.builder else parts)
        self._states.append(self._gotos[self._states[-1]][rule.symbol])
