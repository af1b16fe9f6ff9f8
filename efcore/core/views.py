"""Plain Ef's other view of a constructed value: the pair of its tag and the tuple of its fields."""

from efcore.core.constructors import NIL, PAIR, Constructor, Tag, is_nil, is_pair, tag_of
from efcore.core.terms import Construct, Lit, Pattern, Site, Term, chain_of, construct


def tagged_pair(site: Site | None, constructor: Constructor, fields: list[Term]) -> Term:
    return chain_of(site, [Lit(site, tag_of(constructor)), *(fields or [Lit(site, NIL)])])


def tagged_pattern(pattern: Pattern, constructor: Constructor) -> Pattern:
    site = pattern.site
    tag = Pattern(site, [], tag_of(constructor), [])
    *items, result = [tag, *(pattern.parts or [Pattern(site, [], None, [])])]
    for item in reversed(items):
        result = Pattern(site, [], PAIR, [item, result])
    result.variables = pattern.variables
    return result


def untagged(pair: Construct) -> Term | None:
    """The constructed value that a pair spells, if it is written out that far."""
    head, rest = pair.fields
    if not (isinstance(head, Lit) and isinstance(head.value, Tag)):
        return None
    constructor = head.value.constructor
    if not constructor.arity and not (isinstance(rest, Lit) and is_nil(rest.value)):
        return None
    fields: list[Term] = []
    while len(fields) + 1 < constructor.arity:
        if not (isinstance(rest, Construct) and is_pair(rest.constructor)):
            return None
        field, rest = rest.fields
        fields.append(field)
    return construct(pair.site, constructor, [*fields, rest][: constructor.arity])
