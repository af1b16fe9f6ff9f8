"""The names that are part of the language and not written in Ef."""

from typing import Final

from efcore.core.constructors import FALSE, PAIR, TRUE
from efcore.core.fixities import DEFAULT_FIXITY, PRIMITIVE_FIXITIES
from efcore.core.primitives import NAMED_PRIMITIVES, PRIMITIVES, Definition
from efcore.core.terms import Key
from efcore.frontend.analysis.symbols import Symbol

BUILTINS: Final = {name: each for name, each in PRIMITIVES.items() if name != "if"} | {
    "True": Definition((), 0, "Truth."),
    "False": Definition((), 0, "Falsehood."),
    "tick": Definition(("e",), 0, "The value of e, one step of sestoft later. Also written ✓e."),
    "quote": Definition(("expression",), 0, "Its parse tree, with the definitions that it needs."),
    "quoteCase": Definition(
        ("expression",), 0, "Like quote, but keeps each plain case as an ECase."
    ),
}

TICK_KEY: Final = Key("", "tick")


def _symbol(name: str) -> Symbol:
    key = Key("", name)
    if name in ("True", "False"):
        return Symbol(key, "boolean", constructor=TRUE if name == "True" else FALSE)
    if name.startswith("quote"):
        return Symbol(key, "quotation")
    return Symbol(
        key,
        "primitive",
        PRIMITIVE_FIXITIES.get(name, DEFAULT_FIXITY),
        len(BUILTINS[name].parameters),
        PAIR if name == ":" else None,
        list_depths=(1,) if name in ("head", "tail") else (),
    )


BUILTIN_SYMBOLS: Final = {name: _symbol(name) for name in BUILTINS}
"""The library sees them all, and in Haskell mode it exports those that Haskell has."""


def always_in_scope(haskell: bool) -> dict[str, Symbol]:
    names = {*NAMED_PRIMITIVES, "True", "False", "tick"} - {"if"}
    names = names - {"isPair"} if haskell else names | {"quote", "quoteCase"}
    return {name: symbol for name, symbol in BUILTIN_SYMBOLS.items() if name in names}
