"""How tightly operators bind, which both reading and printing need to know."""

from typing import Final, Literal, NamedTuple


class Fixity(NamedTuple):
    associativity: Literal["left", "right", "none"]
    precedence: int


DEFAULT_FIXITY: Final = Fixity("left", 9)
NEGATION: Final = Fixity("left", 6)
PRIMITIVE_FIXITIES: Final = {
    "**": Fixity("right", 8),
    **dict.fromkeys(("*", "/", "div", "mod"), Fixity("left", 7)),
    **dict.fromkeys(("+", "-"), Fixity("left", 6)),
    ":": Fixity("right", 5),
    **dict.fromkeys(("==", "/=", "<", "<=", ">", ">="), Fixity("none", 4)),
    "&&": Fixity("right", 3),
    "||": Fixity("right", 2),
    "seq": Fixity("right", 0),
}
