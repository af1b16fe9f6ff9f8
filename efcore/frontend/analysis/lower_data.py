"""The terms that build, read and update values of declared types."""

from collections.abc import Callable

from efcore.core.constructors import Constructor
from efcore.core.terms import (
    Alternative,
    Case,
    Fail,
    Lam,
    Let,
    Lit,
    Site,
    Term,
    Var,
    Variable,
    construct,
    forcing,
)


def built(site: Site, constructor: Constructor, values: list[Term]) -> Term:
    """A constructor with all its fields. The strict ones are evaluated first."""
    named = {
        index: Variable(_field_name(constructor, index), site, "join")
        for index in sorted(constructor.strict)
        if not isinstance(values[index], Lit | Lam)
    }
    fields = [Var(site, named[i]) if i in named else value for i, value in enumerate(values)]
    term = construct(site, constructor, fields)
    for variable in reversed(named.values()):
        term = forcing(site, variable, term)
    for index, variable in reversed(named.items()):
        term = Let(site, [variable], [values[index]], term)
    return term


def curried(site: Site, arity: int, body: Callable[[list[Term]], Term]) -> Term:
    variables = [Variable(f"x{index + 1}", site) for index in range(arity)]
    term = body([Var(site, variable) for variable in variables])
    for variable in reversed(variables):
        # Only the last beta counts as entering it, so the others have an empty span.
        at = site if variable is variables[-1] else Site(site.unit, site.start, site.start)
        term = Lam(at, variable, term)
    return term


def built_by_label(site: Site, constructor: Constructor, given: dict[str, Term]) -> Term:
    def missing(label: str) -> Term:
        field = f"the field `{label}`" if label else "a field"
        return Fail(site, f"{field} of `{constructor.name}` was not given a value")

    labels = constructor.labels or ("",) * constructor.arity
    return built(site, constructor, [given.get(label) or missing(label) for label in labels])


def selector(site: Site, label: str, constructors: list[Constructor]) -> Term:
    record = Variable("record", site)
    if not any(label in each.labels for each in constructors):
        # The one field of `Down`, which is shown without its label.
        inner = Variable(label, site)
        only = Alternative(site, constructors[0], [inner], Var(site, inner))
        failure = Fail(site, f"this value has no field `{label}`")
        return Lam(site, record, Case(site, Var(site, record), [only], failure))

    def field(constructor: Constructor, fields: list[Term]) -> Term:
        return fields[constructor.labels.index(label)]

    return Lam(site, record, _on_fields(site, Var(site, record), [label], constructors, field))


def updated(
    site: Site, subject: Term, given: dict[str, Term], constructors: list[Constructor]
) -> Term:
    if constructors[0].type.declaration.is_newtype:
        # Nothing is left of the old value, and matching a newtype forces nothing.
        return built(site, constructors[0], list(given.values()))
    named = {label: Variable(label, site, "join") for label in given}

    def rebuilt(constructor: Constructor, fields: list[Term]) -> Term:
        both = zip(constructor.labels, fields, strict=True)
        new = [Var(site, named[label]) if label in named else old for label, old in both]
        return built(site, constructor, new)

    term = _on_fields(site, subject, list(given), constructors, rebuilt)
    for label, variable in named.items():
        term = Let(site, [variable], [given[label]], term)
    return term


def _on_fields(
    site: Site,
    subject: Term,
    labels: list[str],
    constructors: list[Constructor],
    body: Callable[[Constructor, list[Term]], Term],
) -> Term:
    """A `case` with an alternative for each constructor that has all these labels."""
    alternatives = []
    for constructor in constructors:
        if set(labels) <= set(constructor.labels):
            variables = [Variable(label, site) for label in constructor.labels]
            result = body(constructor, [Var(site, variable) for variable in variables])
            alternatives.append(Alternative(site, constructor, variables, result))
    wanted = " and ".join(f"`{label}`" for label in labels)
    return Case(site, subject, alternatives, Fail(site, f"this value has no field {wanted}"))


def _field_name(constructor: Constructor, index: int) -> str:
    return constructor.labels[index] if constructor.labels else f"field{index + 1}"
