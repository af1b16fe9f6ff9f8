"""Small changes to a definition's term: mutants, and rewrites that keep its meaning."""

from collections.abc import Callable, Iterator
from copy import copy
from itertools import combinations

from efcore.core import terms
from efcore.core.atoms import Atom, Char, char
from efcore.core.constructors import FALSE, PAIR, Constructor
from efcore.core.terms import App, Construct, Lam, Let, Lit, Primitive, Term, Var, Variable, apply

Change = Callable[[Term, list[Variable]], Iterator[Term]]

_LOOKALIKES = (("+", "-", "*"), ("div", "mod"), ("<", "<=", ">", ">="), ("==", "/="), ("&&", "||"))
_MIRRORED = {"<": ">", ">": "<", "<=": ">=", ">=": "<=", "==": "==", "+": "+", "*": "*"}


def variants(term: Term, change: Change, scope: list[Variable] | None = None) -> Iterator[Term]:
    """The term with one change in one place, in every way."""
    yield from change(term, scope or [])
    inner = [*(scope or []), *terms.bound_by(term)]
    children = terms.children(term)
    for index, child in enumerate(children):
        for changed in variants(child, change, inner):
            yield _with_children(term, [*children[:index], changed, *children[index + 1 :]])


def slips(term: Term, scope: list[Variable]) -> Iterator[Term]:
    """Mistakes that a programmer might make here."""
    match term:
        case Primitive():
            alike = next((each for each in _LOOKALIKES if term.name in each), ())
            yield from (Primitive(None, name) for name in alike if name != term.name)
        case Lit():
            yield from (Lit(None, atom) for atom in _neighbours(term.value))
        case Var() if term.variable.role == "written":
            others = [v for v in scope if v.role == "written" and v is not term.variable]
            yield from (Var(None, each) for each in others[-2:])
        case App():
            function, arguments = terms.spine(term)
            yield term.argument
            for index in range(len(arguments) - 1):
                yield apply(None, function, *_swapped(arguments, index, len(arguments) - 1))
        case Construct():
            if term.constructor is PAIR:
                yield term.fields[1]
            elif term.constructor.is_tuple:
                for one, other in combinations(range(len(term.fields)), 2):
                    yield _with_children(term, _swapped(term.fields, one, other))
        case terms.Match() if len(term.rows) > 1:
            for dropped in term.rows:
                yield _with(term, rows=[row for row in term.rows if row is not dropped])
        case terms.Pattern(test=None):
            yield _with(term, strict=not term.strict)
        case terms.Pattern(test=int() | Char() as test):
            yield from (_with(term, test=atom) for atom in _neighbours(test))


def rewrites(term: Term, _scope: list[Variable]) -> Iterator[Term]:
    """Changes that are right by the laws of the language, whatever they cost."""
    if not isinstance(term, App | Construct):
        return
    named = Variable("named")
    yield Let(None, [named], [term], Var(None, named))
    yield App(None, Lam(None, named, Var(None, named)), term)
    function, arguments = terms.spine(term)
    name = function.name if isinstance(function, Primitive) else ""
    if name in _MIRRORED and len(arguments) == 2:
        yield apply(None, Primitive(None, _MIRRORED[name]), *arguments[::-1])
    if name == "if" and len(arguments) == 3:
        opposite = apply(None, Primitive(None, "=="), arguments[0], Lit(None, FALSE))
        yield apply(None, function, opposite, arguments[2], arguments[1])


def _neighbours(atom: Atom) -> list[Atom]:
    if isinstance(atom, Constructor):
        siblings = [each for each in atom.type.constructors if each is not atom and not each.arity]
        return [*sorted(siblings, key=lambda each: abs(each.rank - atom.rank))[:2]]
    if isinstance(atom, Char):
        return [char(chr(ord(atom.text) + 1))]
    return [] if isinstance(atom, str) else [atom + 1, atom - 1]


def _swapped(items: list[Term], one: int, other: int) -> list[Term]:
    changed = [*items]
    changed[one], changed[other] = items[other], items[one]
    return changed


def _with(term: Term, **fields: object) -> Term:
    changed = copy(term)
    for name, value in fields.items():
        setattr(changed, name, value)
    return changed


def _with_children(term: Term, children: list[Term]) -> Term:
    replacements = iter(children)
    return terms.map_children(term, lambda _: next(replacements))
