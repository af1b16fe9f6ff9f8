"""The names that are part of the language and not written in Ef."""

from typing import Final, NamedTuple

from efcore.core.fixities import DEFAULT_FIXITY, PRIMITIVE_FIXITIES
from efcore.core.terms import Key
from efcore.frontend.analysis.symbols import Symbol


class Builtin(NamedTuple):
    parameters: tuple[str, ...]
    doc: str


_TWO = ("a", "b")
_STRUCTURAL = " Pairs are compared part by part, and comparing two functions is an error."

BUILTINS: Final = {
    "+": Builtin(_TWO, "The sum of two integers."),
    "-": Builtin(_TWO, "The difference of two integers."),
    "*": Builtin(_TWO, "The product of two integers."),
    "div": Builtin(_TWO, "Integer division, rounding down."),
    "mod": Builtin(_TWO, "The remainder that goes with div. It has the sign of the divisor."),
    "negate": Builtin(("a",), "The integer with the opposite sign."),
    "==": Builtin(_TWO, "Whether two values are equal." + _STRUCTURAL),
    "/=": Builtin(_TWO, "Whether two values differ." + _STRUCTURAL),
    "<": Builtin(_TWO, "Whether a comes before b." + _STRUCTURAL),
    "<=": Builtin(_TWO, "Whether a comes before b or equals it." + _STRUCTURAL),
    ">": Builtin(_TWO, "Whether a comes after b." + _STRUCTURAL),
    ">=": Builtin(_TWO, "Whether a comes after b or equals it." + _STRUCTURAL),
    "&&": Builtin(_TWO, "Logical and. b is evaluated only if a is True."),
    "||": Builtin(_TWO, "Logical or. b is evaluated only if a is False."),
    ":": Builtin(("first", "rest"), "Builds a pair, evaluating neither part."),
    "head": Builtin(("pair",), "The first part of a pair: a list's first item."),
    "tail": Builtin(("pair",), "The second part of a pair: a list without its first item."),
    "isPair": Builtin(("value",), "Whether the value is a pair."),
    "seq": Builtin(_TWO, "Evaluates a to weak head normal form, and then is b."),
    "error": Builtin(("message",), "Stops the evaluation with a message."),
    "primitive": Builtin(("name",), 'The primitive that a string names, such as "+" or "if".'),
    "True": Builtin((), "Truth."),
    "False": Builtin((), "Falsehood."),
    "quote": Builtin(
        ("expression",), "The expression's parse tree, with the definitions it needs."
    ),
    "quoteCase": Builtin(("expression",), "Like quote, but keeps each plain case as an ECase."),
}


def _symbol(name: str) -> Symbol:
    key = Key("", name)
    if name in ("True", "False"):
        return Symbol(key, "boolean")
    if name.startswith("quote"):
        return Symbol(key, "quotation")
    fixity = PRIMITIVE_FIXITIES.get(name, DEFAULT_FIXITY)
    return Symbol(key, "primitive", fixity, len(BUILTINS[name].parameters))


BUILTIN_SYMBOLS: Final = {name: _symbol(name) for name in BUILTINS}
