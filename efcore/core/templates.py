"""Small terms that a primitive or a `case` goes on with, once it has seen a constructor."""

from functools import cache
from typing import Final

from efcore.core.constructors import FALSE, PAIR, TRUE, Constructor, is_pair, tag_of
from efcore.core.records import record
from efcore.core.terms import (
    Alternative,
    Case,
    Construct,
    Delta,
    Lit,
    Term,
    Var,
    Variable,
    chain_of,
    construct,
)
from efcore.core.views import tagged_pair

_NO_MATCH: Final = Lit(None, "(no constructor)")


@record
class Template:
    """`parameters` stand for the fields of the evaluated operands, in order."""

    parameters: list[Variable]
    body: Term


def _fields(constructor: Constructor, stem: str = "x") -> tuple[list[Variable], list[Term]]:
    variables = [Variable(f"{stem}{index + 1}") for index in range(constructor.arity)]
    return variables, [Var(None, variable) for variable in variables]


@cache
def comparison(name: str, constructor: Constructor) -> Template:
    """Of two values with this constructor: the first fields that differ decide."""
    (xs, left), (ys, right) = _fields(constructor), _fields(constructor, "y")
    if constructor.type.declaration.is_descending:
        left, right = right, left
    decided = {"==": FALSE, "/=": TRUE}.get(name)
    *earlier, last = [[x, y] for x, y in zip(left, right, strict=True)]
    body: Term = Delta(None, name, last)
    for both in reversed(earlier):
        differ = Delta(None, name, both) if decided is None else Lit(None, decided)
        body = Delta(None, "if", [Delta(None, "==", both), body, differ])
    return Template(xs + ys, body)


@cache
def comparison_as_pairs(name: str, first: Constructor, second: Constructor) -> Template:
    (xs, left), (ys, right) = _fields(first), _fields(second, "y")
    pairs = [
        Construct(None, each, fields) if is_pair(each) else tagged_pair(None, each, fields)
        for each, fields in ((first, left), (second, right))
    ]
    return Template(xs + ys, Delta(None, name, pairs))


@cache
def fields_as_tuple(constructor: Constructor) -> Template:
    variables, fields = _fields(constructor)
    return Template(variables, chain_of(None, fields))


@cache
def as_pair(constructor: Constructor) -> Template:
    variables, fields = _fields(constructor)
    return Template(variables, tagged_pair(None, constructor, fields))


@cache
def as_one_of(constructors: tuple[Constructor, ...]) -> Template:
    """The constructed value that a pair spells, or else an atom that no constructor matches."""
    tag, rest = Variable("tag"), Variable("fields")
    rows = [Alternative(None, tag_of(each), [], _untupled(each, rest)) for each in constructors]
    return Template([tag, rest], Case(None, Var(None, tag), rows, _NO_MATCH))


def _untupled(constructor: Constructor, whole: Variable) -> Term:
    heads = _fields(constructor)[0][:-1]
    tails = [whole, *(Variable("rest") for _ in heads)]
    fields: list[Term] = [Var(None, each) for each in (*heads, tails[-1])]
    body = construct(None, constructor, fields[: constructor.arity])
    for index in reversed(range(len(heads))):
        row = Alternative(None, PAIR, [heads[index], tails[index + 1]], body)
        body = Case(None, Var(None, tails[index]), [row], _NO_MATCH)
    return body


@cache
def on_text(name: str | None) -> Template:
    """Gathers a list of characters into one atom, and gives that to the primitive `name`."""
    variables, (first, rest) = _fields(PAIR)
    whole = Delta(
        None, "joinText", [Delta(None, "charText", [first]), Delta(None, "packText", [rest])]
    )
    return Template(variables, Delta(None, name, [whole]) if name else whole)
