"""Normal forms of pure terms, with variables numbered by the depth of their lambdas."""

from efcore.core import terms
from programs import session
from reference import NoValueError, Reference


def normal_form(term, fuel=3000):
    """Of a term in the reference evaluator's notation, or None if that finds none."""
    reference = Reference(fuel)

    def unknown(head, arguments):
        def applied(argument):
            return unknown(head, [*arguments, argument])

        applied.spine = head, arguments
        return applied

    def read(value, depth):
        reference.evaluate(("nil",), {})  # uses fuel
        if not hasattr(value, "spine"):
            variable = unknown(depth, [])
            return ("lam", read(value(lambda: variable), depth + 1))
        result, arguments = value.spine
        for each in arguments:
            result = ("app", result, read(each(), depth))
        return result

    try:
        return read(reference.evaluate(term, {}), 0)
    except (NoValueError, RecursionError):
        return None


def read_normal_form(text):
    """Only `let` is undone, so a redex that is left in the text shows."""

    def read(term, scope, depth):
        match term:
            case terms.Var():
                return scope[term.variable](depth)
            case terms.Lam():
                inner = {**scope, term.variable: lambda _: depth}
                return ("lam", read(term.body, inner, depth + 1))
            case terms.App():
                return ("app", read(term.function, scope, depth), read(term.argument, scope, depth))
        inner = dict(scope)
        for variable, value in zip(term.variables, term.values, strict=True):
            inner[variable] = lambda at, value=value: read(value, inner, at)
        return read(term.body, inner, depth)

    return read(session("").goal(text).program.main.term, {}, 0)
