"""Completion of laws, earlier proofs, methods and ticks."""

import re
from typing import Final

from lsprotocol import types

from efcore.core.laws import LAWS, METHODS
from efcore.evaluation.results import Json
from efcore.frontend.analysis.lemmas import proof_in
from efcore.frontend.analysis.module import Module, Placed
from efserver.proving.explaining import about_law, about_method, statement_of
from efserver.wire import markdown
from efserver.wire.positions import Positions

_Kind = types.CompletionItemKind

_REASON: Final = re.compile(r"(?:<~>|>~~?)\s*\{(?:[^{}]*,)?\s*([\w'-]*)\Z")
_METHOD: Final = re.compile(r"\sby[ \t]+([\w-]*)\Z")
_REST_OF_WORD: Final = re.compile(r"[\w'-]*")
_LOOK_BACK: Final = 500

TICK_ITEM: Final[Json] = {
    "label": "✓",
    "kind": _Kind.Operator.value,
    "labelDetails": {"description": "tick"},
    "filterText": "tick",
    "sortText": "0",
}
PROOF_WORDS: Final[list[Json]] = [
    TICK_ITEM,
    *[{"label": word, "kind": _Kind.Keyword.value} for word in ("by", "left", "right")],
]


def proof_at(module: Module, offset: int) -> Placed | None:
    placed = module.unit_at(offset)
    return placed if placed and placed.unit.is_proof else None


def reason_completions(positions: Positions, module: Module, offset: int) -> list[Json] | None:
    """None unless a reason or a method is due."""
    placed = proof_at(module, offset)
    if placed is None:
        return None
    before = module.text[max(placed.offset, offset - _LOOK_BACK) : offset]
    if typed := _REASON.search(before):
        choices = [(law.name, law.statement, about_law(law)) for law in LAWS.values()]
        choices += [
            (proof_in(each).name.text, "an earlier proof", markdown.block(statement_of(each)))
            for each in module.proofs
            if each.offset < placed.offset
        ]
    elif (typed := _METHOD.search(before)) and proof_in(placed).by:
        choices = [(each.name, each.source, about_method(each)) for each in METHODS.values()]
    else:
        return None
    # An editor's own idea of the word would stop at a hyphen.
    rest = _REST_OF_WORD.match(module.text, offset)
    span = positions.range_json(
        module.lines, offset - len(typed[1]), rest.end() if rest else offset
    )
    return [
        {
            "label": name,
            "kind": (_Kind.Keyword if name in LAWS or name in METHODS else _Kind.Reference).value,
            "detail": detail,
            "documentation": documentation,
            "textEdit": {"range": span, "newText": name},
        }
        for name, detail, documentation in choices
    ]
