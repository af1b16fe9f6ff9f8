"""What has to be known about a file before one of its items can be read."""

from typing import Final, NamedTuple

HASKELL_PRAGMA: Final = "{-# LANGUAGE Haskell2010 #-}"
NEEDS_HASKELL: Final = "needs-haskell"
"""The code of every diagnostic that the pragma would cure."""


class Dialect(NamedTuple):
    """`M.x` is one name only if `M` is among the `qualifiers`, and otherwise a composition.

    `names` are the words that a plain file uses as names, and that so begin no declaration there.
    `own_words` are those of `proof`, `assume` and `✓` that it defines, and that so are ordinary.
    """

    haskell: bool = False
    qualifiers: frozenset[str] = frozenset()
    names: frozenset[str] = frozenset()
    own_words: frozenset[str] = frozenset()


PLAIN: Final = Dialect()


def split_qualifier(name: str) -> tuple[str, str]:
    """`Data.List.sort` gives `Data.List` and `sort`."""
    qualifier, rest = "", name
    while rest[:1].isupper() and (cut := rest.find(".")) > 0 and cut < len(rest) - 1:
        qualifier, rest = name[: len(name) - len(rest) + cut], rest[cut + 1 :]
    return qualifier, rest


def is_constructor_name(name: str) -> bool:
    """By Haskell's rule. In plain Ef only a declaration makes a constructor."""
    first = split_qualifier(name)[1][0]
    return first.isupper() or first == ":"
