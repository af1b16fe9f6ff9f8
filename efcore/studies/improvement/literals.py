"""The constants that two programs mention. It is near them that behaviour changes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Final

from efcore.core import terms
from efcore.core.atoms import Atom, Char, char
from efcore.core.constructors import Constructor, is_pair
from efcore.core.program import Program
from efcore.core.terms import Term

_LONGEST_TEXT: Final = 80


class Literals:
    """`unshared` are the magnitudes of the integers that one program has more of than the other."""

    def __init__(self, old: Program, new: Program) -> None:
        olds, news = _literals_of(old), _literals_of(new)
        found = olds + news
        self.integers = sorted({each for each in found if isinstance(each, int)})
        self.fractions = sorted({each for each in found if isinstance(each, float)})
        self.characters = sorted({each.text for each in found if isinstance(each, Char)})
        self.texts = sorted({e for e in found if isinstance(e, str) and len(e) <= _LONGEST_TEXT})
        old_counts, new_counts = Counter(olds), Counter(news)
        self.unshared = sorted({abs(n) for n in self.integers if old_counts[n] != new_counts[n]})


def _literals_of(program: Program) -> list[Atom]:
    """From before linking, when a pattern still holds a whole string."""
    codes = [program.main, *program.definitions.values()]
    return [each for code in codes for each in _literals(code.term)]


def _literals(root: Term) -> Iterator[Atom]:
    """A list of characters is also given as one string. An error's message is left out."""
    pending = [root]
    while pending:
        term = pending.pop()
        atom, parts = _outermost(term)
        if atom is not None and not isinstance(atom, Constructor):
            yield atom
        if text := _spelt(atom, parts):
            yield text
            yield from [char(each) for each in text]
        elif not _is_error(term):
            pending += terms.children(term)


def _outermost(term: Term) -> tuple[Atom | None, Sequence[Term]]:
    """What a term builds or a pattern tests, and its fields."""
    if isinstance(term, terms.Pattern):
        return term.test, term.parts
    if isinstance(term, terms.Construct):
        return term.constructor, term.fields
    return (term.value if isinstance(term, terms.Lit) else None), ()


def _spelt(atom: Atom | None, parts: Sequence[Term]) -> str:
    text = ""
    while is_pair(atom) and parts and isinstance(first := _outermost(parts[0])[0], Char):
        text += first.text
        atom, parts = _outermost(parts[1])
    return text


def _is_error(term: Term) -> bool:
    called = term.function if isinstance(term, terms.App) else term
    return isinstance(called, terms.Primitive | terms.Delta) and called.name == "error"
