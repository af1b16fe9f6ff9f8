"""The one table of primitives. As a term, each is a curried lambda around a delta."""

import math
from collections.abc import Callable
from typing import Final, NamedTuple

from efcore.core import computing
from efcore.core.atoms import Char, Opaque, escaped
from efcore.core.computing import as_text, character, double
from efcore.core.constructors import OUTPUT, PAIR
from efcore.core.terms import Construct, Delta, Lam, Term, Var, Variable


class Definition(NamedTuple):
    """The first `strict` operands are evaluated, left to right, and `compute` is given them.

    The primitives of the thesis have no `compute`: they are in `machines/operations.py`, which is
    compiled.
    """

    parameters: tuple[str, ...]
    strict: int
    doc: str
    compute: Callable[..., object] | None = None


def _operator(doc: str, strict: int = 2) -> Definition:
    return Definition(("a", "b"), strict, doc)


def _computed(parameters: str, doc: str, compute: Callable[..., object]) -> Definition:
    return Definition(tuple(parameters.split()), len(parameters.split()), doc, compute)


def _floating(doc: str, function: Callable[[float], float]) -> Definition:
    return _computed("x", doc, computing.floating(function))


def _rounding(doc: str, function: Callable[[float], int]) -> Definition:
    return _computed("x", doc, computing.rounding(function))


def _changing_case(doc: str, *ways: Callable[[str], str]) -> Definition:
    return _computed("c", doc, computing.changing_case(*ways))


_STRUCTURAL: Final = " Values are compared part by part, and comparing two functions is an error."

COMPARISONS: Final = ("==", "/=", "<", "<=", ">", ">=")
_THESIS_PRIMITIVES: Final = {
    "+": _operator("The sum of two numbers."),
    "-": _operator("The difference of two numbers."),
    "*": _operator("The product of two numbers."),
    "div": _operator("Integer division, rounding down."),
    "mod": _operator("The remainder that goes with div. It has the sign of the divisor."),
    "==": _operator("Whether two values are equal." + _STRUCTURAL),
    "/=": _operator("Whether two values differ." + _STRUCTURAL),
    "<": _operator("Whether a comes before b." + _STRUCTURAL),
    "<=": _operator("Whether a comes before b or equals it." + _STRUCTURAL),
    ">": _operator("Whether a comes after b." + _STRUCTURAL),
    ">=": _operator("Whether a comes after b or equals it." + _STRUCTURAL),
    "&&": _operator("Logical and. b is evaluated only if a is True.", 1),
    "||": _operator("Logical or. b is evaluated only if a is False.", 1),
    "seq": _operator("Evaluates a to weak head normal form, and then is b.", 1),
    "head": Definition(("p",), 1, "A list's first item: in plain Ef, the first part of any pair."),
    "tail": Definition(("p",), 1, "A list without its first item: in plain Ef, a pair's second."),
    "isPair": Definition(("p",), 1, "Whether the value is a pair."),
    "negate": Definition(("a",), 1, "The number with the opposite sign."),
    "error": Definition(("m",), 1, "Stops the evaluation with the message m."),
    "primitive": Definition(("n",), 1, 'The primitive that a string names, such as "+" or "if".'),
    "if": Definition(("c", "t", "e"), 1, "t if c is True, and e if it is False."),
    ":": Definition(("h", "t"), 0, "Puts h in front of t, evaluating neither."),
}

ANNOTATIONS: Final = {
    "specialize": Definition(
        ("e",),
        0,
        "The value of e. Under lazy, e is first specialized to all that is known by then.",
    ),
    "residualize": Definition(("f",), 0, "The value of f, which specializing never unfolds."),
}
NAMED_PRIMITIVES: Final = _THESIS_PRIMITIVES | ANNOTATIONS
"""Those that every file sees, and that `primitive` can give."""

PRIMITIVES: Final = NAMED_PRIMITIVES | {
    "/": _computed("a b", "Division of fractions. For whole numbers see div.", computing.divide),
    "**": _computed("a b", "a to the power b, which may be a fraction.", computing.power),
    "sqrt": _floating("The square root.", math.sqrt),
    "exp": _floating("e to the power x.", math.exp),
    "log": _floating("The natural logarithm.", math.log),
    "sin": _floating("The sine of an angle in radians.", math.sin),
    "cos": _floating("The cosine of an angle in radians.", math.cos),
    "tan": _floating("The tangent of an angle in radians.", math.tan),
    "asin": _floating("The angle with this sine.", math.asin),
    "acos": _floating("The angle with this cosine.", math.acos),
    "atan": _floating("The angle with this tangent.", math.atan),
    "sinh": _floating("The hyperbolic sine.", math.sinh),
    "cosh": _floating("The hyperbolic cosine.", math.cosh),
    "tanh": _floating("The hyperbolic tangent.", math.tanh),
    "asinh": _floating("The inverse of sinh.", math.asinh),
    "acosh": _floating("The inverse of cosh.", math.acosh),
    "atanh": _floating("The inverse of tanh.", math.atanh),
    "realToFrac": _floating("The number as a Double.", float),
    "truncate": _rounding("The nearest integer toward zero.", math.trunc),
    "round": _rounding("The nearest integer, and of two the even one.", round),
    "floor": _rounding("The greatest integer that is not greater.", math.floor),
    "ceiling": _rounding("The least integer that is not less.", math.ceil),
    "isNaN": _computed("x", "Whether it is not a number.", lambda x: math.isnan(double(x))),
    "isInfinite": _computed("x", "Whether it is infinite.", lambda x: math.isinf(double(x))),
    "read": _computed("text", "The number that a string spells.", computing.read_number),
    "succ": _computed("x", "The next number, character or constructor.", computing.neighbour(1)),
    "pred": _computed("x", "The one before: see succ.", computing.neighbour(-1)),
    "fromEnum": _computed("x", "Its position in its type, from 0.", computing.from_enum),
    "ord": _computed("c", "The character's Unicode number.", lambda c: ord(character(c))),
    "chr": _computed("code", "The character with this Unicode number.", computing.from_code),
    "toUpper": _changing_case("The capital letter, if it has one.", str.upper, str.title),
    "toLower": _changing_case("The small letter, if it has one.", lambda c: c.lower()[0]),
    "toTitle": _changing_case("The letter as it begins a title.", str.title),
    "putStr": Definition(("text",), 0, "The action that writes a string."),
    # Only the library sees the rest.
    "outputOf": _computed("action", "The string that an action writes.", computing.output_of),
    "isInteger": _computed("x", "Whether it is an integer.", lambda x: isinstance(x, int)),
    "areIntegers": _computed(
        "x y", "Whether both are integers.", lambda x, y: type(x) is type(y) is int
    ),
    "isDouble": _computed("x", "Whether it is a Double.", lambda x: isinstance(x, float)),
    "isChar": _computed("x", "Whether it is a character.", lambda x: isinstance(x, Char)),
    "isFunction": _computed("x", "Whether it is a function.", lambda x: x is Opaque.FUNCTION),
    "enumLike": _computed("x n", "The nth value of x's type.", computing.enum_like),
    "lastEnum": _computed("x", "The position of its type's last value.", computing.last_enum),
    "category": _computed("c", "The position of its Unicode category.", computing.category),
    "fieldCount": _computed("x", "How many fields it has.", computing.field_count),
    "fieldAt": _computed("x i", "Its field at this position.", computing.field_at),
    "precedenceOf": _computed("x", "How tightly its text binds.", computing.precedence_of),
    "fieldPrecedence": _computed("x", "That of its fields' places.", computing.field_precedence),
    "textBefore": _computed("x i", "The text before a field, or after all.", computing.text_before),
    "escapeText": _computed("c", "Its text within a string.", lambda c: escaped(character(c))),
    "gapText": _computed("c d", "The text between two in a string.", computing.gap_between),
    "textLength": _computed("text", "How many characters it has.", lambda text: len(as_text(text))),
    "textAt": _computed("text i", "Its character at this position.", computing.text_at),
    "charText": _computed("c", "The text of one character.", computing.char_text),
    "packText": _computed("string", "The text of a list of characters.", computing.pack_text),
    "joinText": _computed(
        "a b", "One text and then another.", lambda a, b: as_text(a) + as_text(b)
    ),
}

_CONSTRUCTING: Final = {":": PAIR, "putStr": OUTPUT}


def primitive_term(name: str, *, specializes: bool = False) -> Term:
    """An annotation is the identity, except for `specialize` on a machine that `specializes`."""
    variables = [Variable(parameter) for parameter in PRIMITIVES[name].parameters]
    operands: list[Term] = [Var(None, variable) for variable in variables]
    constructor = _CONSTRUCTING.get(name)
    result = Construct(None, constructor, operands) if constructor else Delta(None, name, operands)
    is_identity = name in ANNOTATIONS and not (specializes and name == "specialize")
    term = operands[0] if is_identity else result
    for variable in reversed(variables):
        term = Lam(None, variable, term)
    return term
