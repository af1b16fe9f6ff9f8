"""The lark parser, fed one token at a time."""

import os
from collections.abc import Iterator
from functools import cache
from typing import Any

from lark import Lark, UnexpectedToken
from lark.lexer import Lexer
from lark.parsers.lalr_analysis import Shift

from efcore.frontend.cache import cache_folder
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.builder import TreeBuilder
from efcore.frontend.syntax.lexer import Token

END = "end"


class _NoLexer(Lexer):
    """Tokens are fed by hand, since layout must see how the parser takes each one."""

    def __init__(self, _configuration: object) -> None:
        pass

    def lex(self, *_arguments: Any, **_options: Any) -> Iterator[Any]:
        return iter(())


@cache
def _grammar() -> tuple[Lark, dict[str, str]]:
    with open(os.path.join(os.path.dirname(__file__), "grammar.lark"), encoding="utf-8") as file:
        grammar = file.read()
    folder = cache_folder()
    parser = Lark(
        grammar,
        start="statement",
        parser="lalr",
        lexer=_NoLexer,
        strict=True,
        keep_all_tokens=True,
        transformer=TreeBuilder(),
        cache=os.path.join(folder, "grammar") if folder else False,
    )
    terminals = {terminal.pattern.value: str(terminal.name) for terminal in parser.terminals}
    kinds = ("name", "operator", "integer", "fraction", "character", "string")
    terminals |= {kind: kind.upper() for kind in kinds}
    return parser, terminals | {END: "$END"}


class Automaton:
    """Parses one statement."""

    def __init__(self) -> None:
        parser, self._terminals = _grammar()
        self._state: Any = parser.parse_interactive().parser_state

    def feed(self, token: Token) -> bool:
        """Whether the token fits."""
        token.type = self._terminals[token.kind]
        try:
            self._state.feed_token(token)
        except UnexpectedToken:
            return False
        return True

    def finish(self) -> tree.Node:
        statement: tree.Node = self._state.feed_token(Token(END, "", 0, 0, type="$END"), True)
        return statement

    def accepts(self, kind: str) -> bool:
        """Whether a token would fit. Lark's own answer is either inexact or copies the parser."""
        configuration, terminal = self._state.parse_conf, self._terminals[kind]
        below, depth, above = self._state.state_stack, len(self._state.state_stack), list[int]()
        while action := configuration.states[above[-1] if above else below[depth - 1]].get(
            terminal
        ):
            if action[0] is Shift:
                return True
            size = len(action[1].expansion)
            depth -= max(0, size - len(above))
            del above[max(0, len(above) - size) :]
            exposed = configuration.states[above[-1] if above else below[depth - 1]]
            above.append(exposed[action[1].origin.name][1])
            if kind == END and above[-1] == configuration.end_state:
                return True
        return False

    def pending_tokens(self) -> list[Token]:
        """The tokens of constructs that are begun and not finished, outermost first."""
        return [value for value in self._state.value_stack if isinstance(value, Token)]

    def unreduced(self) -> int:
        return len(self._state.value_stack)
