"""Lark's LALR tables for grammar.lark, as plain data.

They are cached, since loading lark would take a quarter of a short run.
"""

import os
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from efcore.frontend.cache import remembered

END = "end"
_KINDS = ("name", "operator", "integer", "fraction", "character", "string")


class Reduction(NamedTuple):
    """A rule. Each of its `parts` is an index into the symbols, or None for an absent option.

    The symbols at `spliced` are lists of parts themselves. `builder` is None if the rule gives
    such a list, and a rule that `passes` a single part on needs none.
    """

    symbol: str
    size: int
    parts: tuple[int | None, ...]
    spliced: frozenset[int]
    builder: str | None
    passes: bool


class Tables(NamedTuple):
    """A state's `actions` are by the kind of token: the state to shift to, or a reduction."""

    actions: list[dict[str, int | Reduction]]
    gotos: list[dict[str, int]]
    first_state: int
    last_state: int


@cache
def tables() -> Tables:
    return remembered("grammar", _from_lark)


def _from_lark() -> Tables:
    from lark import Lark
    from lark.lexer import Lexer

    class NoLexer(Lexer):
        def __init__(self, _configuration: object) -> None:
            pass

        def lex(self, *_arguments: Any, **_options: Any) -> Iterator[Any]:
            return iter(())

    with open(os.path.join(os.path.dirname(__file__), "grammar.lark"), encoding="utf-8") as file:
        parser = Lark(
            file, start="statement", parser="lalr", lexer=NoLexer, strict=True, keep_all_tokens=True
        )
    kinds = {str(terminal.name): terminal.pattern.value for terminal in parser.terminals}
    kinds |= {kind.upper(): kind for kind in _KINDS} | {"$END": END}
    reductions = {rule: _reduction(rule) for rule in parser.rules}
    made: Any = parser.parse_interactive().parser_state.parse_conf
    found = Tables([], [], made.start_state, made.end_state)
    for state in range(len(made.states)):
        row = {str(name): reductions.get(to, to) for name, (_, to) in made.states[state].items()}
        found.actions.append({kinds[name]: to for name, to in row.items() if name in kinds})
        found.gotos.append({name: to for name, to in row.items() if isinstance(to, int)})
    return found


def _reduction(rule: Any) -> Reduction:
    name, size = str(rule.origin.name), len(rule.expansion)
    indexes = iter(range(size))
    absences = rule.options.empty_indices or [False] * size
    return Reduction(
        name,
        size,
        tuple(None if is_absent else next(indexes) for is_absent in absences),
        frozenset(i for i, e in enumerate(rule.expansion) if not e.is_term and e.name[0] == "_"),
        None if name[0] == "_" else str(rule.alias or name),
        rule.options.expand1 and not rule.alias,
    )
