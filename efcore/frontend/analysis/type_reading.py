"""Reads the signatures and type declarations that some goals can reach."""

import re
from collections.abc import Sequence
from typing import Final

from efcore.core.limits import deep_recursion
from efcore.core.types import (
    FUNCTION,
    LIST,
    TUPLE,
    UNREADABLE,
    Signature,
    Type,
    TypeDefinition,
    WrittenTypes,
)
from efcore.frontend.analysis.goals import Goal
from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.unit import Unit
from efcore.frontend.syntax import tree
from efcore.library import is_library

_COMMENT: Final = re.compile(r"--[^\n]*|\{-.*?-\}", re.DOTALL)
_TOKEN: Final = re.compile(r"[\w']+|->|=>|::|[^\s!]")


def written_types(goals: Sequence[Goal]) -> WrittenTypes:
    modules, own = goals[0].modules, goals[0].module
    signatures: dict[tuple[str, str], Signature] = {}
    definitions: dict[str, TypeDefinition] = {}
    with deep_recursion():
        for key in [key for goal in goals for key in goal.program.definitions]:
            if text := modules[key.module].signatures.get(key.name):
                signatures[key.module, key.name] = read_signature(text)
        # The nearest declaration of a name comes last, and wins.
        for module in sorted(modules.values(), key=lambda m: (m is own, not is_library(m.key))):
            for placed in module.units:
                if isinstance(node := placed.unit.node, tree.Data | tree.TypeSynonym):
                    definitions[node.type_name] = _definition(module, placed.unit, node)
    return WrittenTypes(signatures, definitions)


def read_signature(text: str) -> Signature:
    context, _, body = text.rpartition("=>")
    constraints = re.findall(r"([A-Z]\w*)\s+([a-z][\w']*)", context)
    return Signature(tuple(constraints), _Reader(_tokens(body)).type())


def _definition(module: Module, unit: Unit, node: tree.Data | tree.TypeSynonym) -> TypeDefinition:
    words = _tokens(unit.text)
    equals = words.index("=") if "=" in words else len(words)
    head = words[:equals]
    parameters = tuple(head[head.index(node.type_name) + 1 :]) if node.type_name in head else ()
    if isinstance(node, tree.TypeSynonym):
        return TypeDefinition(parameters, {}, _Reader(words[equals + 1 :]).type())
    constructors = {}
    for each in node.constructors:
        symbol = module.exports.get(each.name.text)
        if symbol and symbol.constructor and symbol.constructor.arity == len(each.fields):
            constructors[symbol.constructor] = tuple([_field(unit.text, f) for f in each.fields])
    return TypeDefinition(parameters, constructors)


def _field(text: str, field: tree.Field) -> Type:
    if field.label is None:
        return _Reader(_tokens(text[field.start : field.end])).type()
    words = _tokens(text[field.start :])
    return _Reader(words[words.index("::") + 1 :] if "::" in words else []).type()


def _tokens(text: str) -> list[str]:
    return _TOKEN.findall(_COMMENT.sub(" ", text))


class _Reader:
    """Reads the type that the tokens begin with. What it cannot read is `UNREADABLE`."""

    def __init__(self, tokens: list[str]) -> None:
        self._left = ["", *reversed(tokens)]

    def type(self) -> Type:
        parts = []
        while (word := self._left[-1]) in ("(", "[") or word[:1].isalpha():
            parts.append(self._simple())
        if not parts or parts[0].name == "forall":
            return Type(UNREADABLE)
        applied = Type(parts[0].name, (*parts[0].arguments, *parts[1:]))
        return Type(FUNCTION, (applied, self.type())) if self._takes("->") else applied

    def _simple(self) -> Type:
        word = self._left.pop()
        if word not in ("(", "["):
            return Type(word)
        if word == "(" and self._takes(")"):
            return Type(TUPLE)
        items = [self.type()]
        while self._takes(","):
            items.append(self.type())
        if not self._takes(")" if word == "(" else "]"):
            return Type(UNREADABLE)
        if word == "[":
            return Type(LIST, (items[0],))
        return items[0] if len(items) == 1 else Type(TUPLE, tuple(items))

    def _takes(self, word: str) -> bool:
        return self._left[-1] == word and bool(self._left.pop())
