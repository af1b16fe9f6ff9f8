"""The primitives as terms: each is a curried lambda around a delta."""

from typing import Final, NamedTuple

from efcore.core.atoms import FALSE, TRUE
from efcore.core.terms import Delta, Lam, Lit, Pair, Term, Var, Variable


class Signature(NamedTuple):
    """The first `strict` parameters are evaluated, left to right."""

    parameters: str
    strict: int


COMPARISONS: Final = ("==", "/=", "<", "<=", ">", ">=")
SIGNATURES: Final = {
    **{name: Signature("ab", 2) for name in ("+", "-", "*", "div", "mod", *COMPARISONS)},
    **{name: Signature("ab", 1) for name in ("&&", "||", "seq")},
    **{name: Signature("p", 1) for name in ("head", "tail", "isPair")},
    "negate": Signature("a", 1),
    "error": Signature("m", 1),
    "primitive": Signature("n", 1),
    "if": Signature("cte", 1),
    ":": Signature("ht", 0),
}


def primitive_term(name: str) -> Term:
    variables = [Variable(letter) for letter in SIGNATURES[name].parameters]
    operands: list[Term] = [Var(None, variable) for variable in variables]
    term = Pair(None, *operands) if name == ":" else Delta(None, name, operands)
    result: Term = term
    for variable in reversed(variables):
        result = Lam(None, variable, result)
    return result


def comparison_of_pairs(name: str) -> tuple[list[Variable], Term]:
    """What comparing two pairs reduces to, in terms of the left's parts and then the right's."""
    parts = [Variable(part) for part in ("h1", "t1", "h2", "t2")]

    def compare(operation: str, index: int) -> Term:
        return Delta(None, operation, [Var(None, parts[index]), Var(None, parts[index + 2])])

    decided = {"==": FALSE, "/=": TRUE}.get(name)
    heads_differ = compare(name, 0) if decided is None else Lit(None, decided)
    return parts, Delta(None, "if", [compare("==", 0), compare(name, 1), heads_differ])
