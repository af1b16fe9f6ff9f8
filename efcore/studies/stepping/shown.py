"""The state of a run as a graph of phrases: what is written, and what is drawn."""

from collections.abc import Iterator
from typing import Literal

from efcore.core.atoms import Atom
from efcore.core.constructors import ATOMIC, Constructor
from efcore.core.phrases import Call, Local, Phrase, Section, Slot, Syntax
from efcore.core.records import record
from efcore.core.terms import Pattern, Site, Variable


@record
class Constant(Phrase):
    atom: Atom


@record
class Built(Phrase):
    constructor: Constructor
    fields: list[Phrase]


@record
class Shown(Phrase):
    """One thing in the heap, which several phrases may share.

    A `definition` is a function that has no name where the expression stands, so its equations are
    given. A `part` is a variable of a lazy pattern, and its phrase the `pattern` that it is from.
    """

    phrase: Phrase
    role: Literal["term", "definition", "pattern", "part"] = "term"
    is_value: bool = False
    uses: int = 0
    is_under_lambda: bool = False
    is_cyclic: bool = False
    name: str | None = None
    owner: str = ""
    serial: int | None = None
    site: Site | None = None


def parts_of(phrase: Phrase) -> list[Phrase]:
    if isinstance(phrase, Shown):
        return [phrase.phrase]
    if isinstance(phrase, Call):
        return [phrase.function, *phrase.arguments]
    if isinstance(phrase, Section):
        return [phrase.operator, phrase.operand]
    if isinstance(phrase, Syntax):
        return [piece.phrase for piece in phrase.pieces if isinstance(piece, Slot)]
    return phrase.fields if isinstance(phrase, Built) else []


def shown_in(phrase: Phrase) -> Iterator[Shown]:
    """The nearest ones beneath it."""
    pending = parts_of(phrase)[::-1]
    while pending:
        part = pending.pop()
        if isinstance(part, Shown):
            yield part
        else:
            pending += reversed(parts_of(part))


def pattern_phrase(siblings: list[tuple[Variable, Pattern]]) -> Phrase:
    """Copies of one pattern, each of which names only its own variable, as the whole."""
    first = siblings[0][1]
    pieces: list[str | Slot] = []
    for variable, pattern in siblings:
        pieces += [Slot(Local(variable)), "@"] * bool(pattern.variables)
    if first.test is None:
        return Syntax(
            ["(!", *(pieces[:-1] or ["_"]), ")"] if first.strict else pieces[:-1] or ["_"]
        )
    fields = [
        pattern_phrase([(variable, pattern.parts[index]) for variable, pattern in siblings])
        for index in range(len(first.parts))
    ]
    tested: Phrase = Constant(first.test)
    if fields and isinstance(first.test, Constructor):
        tested = Built(first.test, fields)
    return Syntax([*pieces, Slot(tested, ATOMIC)]) if pieces else tested
