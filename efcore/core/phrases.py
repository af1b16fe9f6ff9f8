"""Source as the user wrote it, in a form that values can be put into.

The front end makes a `Script` from the syntax tree, so that what shows a run can quote the program
without knowing any syntax.
"""

from dataclasses import field
from typing import Final, Literal, NamedTuple

from efcore.core.constructors import ATOMIC
from efcore.core.fixities import DEFAULT_FIXITY, Fixity
from efcore.core.records import record
from efcore.core.terms import Key, Site, Variable

OPEN: Final = -1
"""The precedence of a lambda, `let` or `if`, which takes in all that follows it."""


class Phrase:
    __slots__ = ()


@record
class Word(Phrase):
    """A name that needs no looking up, such as a constructor's."""

    text: str
    fixity: Fixity = DEFAULT_FIXITY


@record
class Local(Phrase):
    """A variable. Unless the phrase itself binds it, it stands for a value."""

    variable: Variable


@record
class Defined(Phrase):
    key: Key


@record
class Call(Phrase):
    function: Phrase
    arguments: list[Phrase]
    is_infix: bool = False


@record
class Section(Phrase):
    """`(operator operand)`"""

    operator: Phrase
    operand: Phrase


class Slot(NamedTuple):
    """A phrase in a place that has this precedence."""

    phrase: Phrase
    place: int = 0


@record
class Syntax(Phrase):
    pieces: list[str | Slot]
    precedence: int = ATOMIC


class Result(NamedTuple):
    """One right-hand side, at `body`. `site` and `text` are its equation's or alternative's."""

    site: Site
    body: Site
    text: str


PassageKind = Literal[
    "function", "lambda", "case", "generator", "section", "constructor", "field", "projection"
]


class _Subject(Variable):
    def __reduce__(self) -> str:
        """It is known by its identity, which must survive the way to a worker."""
        return "SUBJECT"


SUBJECT: Final[Variable] = _Subject("subject")
"""In a passage's phrase: what a `case` tests, or what is left of a generator's list."""


@record
class Passage:
    """Source that is applied to values or tests them, until one of its `results` is chosen.

    A function's `phrase` lists its equations, and `itself` is its name within them. `plumbing` has
    the text of its guards, and the sites of its `where`s. `free` are the variables that it uses
    from outside. `lists` are the positions of the parameters that it matches as lists.
    """

    kind: PassageKind
    site: Site
    name: str
    arity: int
    phrase: Phrase
    results: list[Result] = field(default_factory=list)
    plumbing: dict[Site, str] = field(default_factory=dict)
    free: list[Variable] = field(default_factory=list)
    key: Key | None = None
    itself: Variable | None = None
    subject: Phrase | None = None
    lists: list[int] = field(default_factory=list)


class LazyPart(NamedTuple):
    """A variable of a lazy pattern, which plain Ef makes a `head` or a `tail`."""

    name: str
    is_of_tuple: bool


@record
class Script:
    """`words` say how each definition is written where the expression stands, if it can be."""

    passages: dict[Site, Passage]
    constants: dict[Key, Result]
    words: dict[Key, Word]
    fixities: dict[Key, Fixity]
    tuples: set[Site] = field(default_factory=set)
    lazy_parts: dict[Site, LazyPart] = field(default_factory=dict)
    library_words: dict[str, Word] = field(default_factory=dict)  # `words`, by the library's names
