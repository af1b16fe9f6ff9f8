"""Core terms. `Match`, `Quote` and `Mark` are removed by linking, so no machine sees them."""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from efcore.core.atoms import Atom
from efcore.core.constructors import NIL, PAIR, TUPLE_PAIR, Constructor
from efcore.core.records import record


class Key(NamedTuple):
    """Identifies a top-level definition. A query's name is empty.

    `via` marks the copy of a library function that works for another, which the user called.
    """

    module: str
    name: str
    via: str = ""


class Site(NamedTuple):
    """A span of source, relative to its top-level unit, so that edits elsewhere leave it valid."""

    unit: Key
    start: int
    end: int


@record
class Variable:
    """Variables are compared by identity; the name is only for showing.

    A `selector` names part of a lazy pattern. A `join` is made by the compiler, and vanishes
    wherever that costs no sharing. Neither is evaluated early, even by value.
    """

    name: str
    site: Site | None = None
    role: Literal["written", "selector", "join"] = "written"


@record
class Term:
    site: Site | None


@record
class Var(Term):
    variable: Variable


@record
class Global(Term):
    key: Key


@record
class Primitive(Term):
    name: str


@record
class Lit(Term):
    value: Atom


@record
class Fail(Term):
    """In the library, `blamed` is the function whose name the message holds."""

    message: str
    blamed: str | None = None


@record
class App(Term):
    function: Term
    argument: Term


@record
class Lam(Term):
    variable: Variable
    body: Term


@record
class Construct(Term):
    """A constructor with all its fields. One that has none is a `Lit`."""

    constructor: Constructor
    fields: list[Term]


@record
class Let(Term):
    variables: list[Variable]
    values: list[Term]
    body: Term


@record
class Delta(Term):
    """A primitive operation with all its operands: what a primitive's lambdas enclose."""

    name: str
    operands: list[Term]


@record
class Alternative(Term):
    """A constructor binds a variable for each field. No two tests of a `Case` pass one value."""

    test: Atom
    variables: list[Variable]
    body: Term


@record
class Case(Term):
    subject: Term
    alternatives: list[Alternative]
    default: Term


@record
class Pattern(Term):
    """Gives a value the names in `variables`, and tests it unless `test` is None.

    One that is `strict` evaluates the value though it tests nothing. `order` is given if the parts
    are not to be tested from left to right.
    """

    variables: list[Variable]
    test: Atom | None
    parts: list["Pattern"]
    strict: bool = False
    order: tuple[int, ...] = ()


@record
class Row(Term):
    """A body whose guards all fail carries on at the variable `next_row`."""

    patterns: list[Pattern]
    body: Term
    next_row: Variable | None = None


@record
class Match(Term):
    """`plain` marks a `case` without guards, which `quoteCase` keeps."""

    subjects: list[Term]
    rows: list[Row]
    default: Term
    plain: bool = False


@record
class Quote(Term):
    quoted: Term
    keeps_case: bool


@record
class Mark(Term):
    """Says which piece of source a term came from, so that this outlasts pattern compilation.

    `captured` follow variables of the source to what becomes of them. They are not uses.
    """

    about: object
    body: Term
    captured: list[Term]


def apply(site: Site | None, function: Term, *arguments: Term) -> Term:
    for argument in arguments:
        function = App(site, function, argument)
    return function


def spine(term: Term) -> tuple[Term, list[Term]]:
    arguments: list[Term] = []
    while isinstance(term, App):
        arguments.append(term.argument)
        term = term.function
    return term, arguments[::-1]


def construct(site: Site | None, constructor: Constructor, fields: list[Term]) -> Term:
    return Construct(site, constructor, fields) if fields else Lit(site, constructor)


def chain_of(site: Site | None, items: list[Term], link: Constructor = TUPLE_PAIR) -> Term:
    """Pairs nested to the right, as in a tuple of plain Ef."""
    result = items[-1]
    for item in reversed(items[:-1]):
        result = Construct(site, link, [item, result])
    return result


def list_of(site: Site | None, items: list[Term], end: Constructor = NIL) -> Term:
    return chain_of(site, [*items, Lit(site, end)], PAIR)


def forcing(site: Site | None, variable: Variable, body: Term) -> Term:
    """The body, after the variable has been evaluated. Unlike a call of `seq` it costs no beta."""
    return Delta(site, "seq", [Var(site, variable), body])


def bound_by(term: Term) -> list[Variable]:
    """The variables whose scope is all of the term's children."""
    if isinstance(term, Lam):
        return [term.variable]
    if isinstance(term, Row):
        parts = [part for pattern in term.patterns for part in walk(pattern)]
        return [v for part in parts if isinstance(part, Pattern) for v in part.variables]
    return term.variables if isinstance(term, Let | Alternative) else []


def children(term: Term) -> list[Term]:
    found: list[Term] = []
    for field in type(term).__slots__:  # type: ignore[attr-defined]
        value = getattr(term, field)
        if isinstance(value, Term):
            found.append(value)
        elif type(value) is list and field != "variables":
            found += value
    return found


def map_children(term: Term, change: Callable[[Term], Term]) -> Term:
    values = []
    for field in type(term).__slots__:  # type: ignore[attr-defined]
        value = getattr(term, field)
        if isinstance(value, Term):
            value = change(value)
        elif type(value) is list and field != "variables":
            value = [change(item) for item in value]
        values.append(value)
    return type(term)(term.site, *values)


def walk(root: Term) -> Iterator[Term]:
    """Every term, parents first."""
    pending = [root]
    while pending:
        term = pending.pop()
        yield term
        pending += reversed(children(term))


def globals_in(term: Term) -> list[Key]:
    return list(dict.fromkeys(part.key for part in walk(term) if isinstance(part, Global)))
