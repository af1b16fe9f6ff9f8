"""A value that is equal for two terms just if they differ in nothing but their variables' names."""

from collections.abc import Hashable, Sequence

from efcore.core.terms import Term, Var, Variable, bound_by, children, walk

_OWN_FIELDS = ("key", "name", "value", "message", "constructor", "test")


def fingerprint(root: Term, free: Sequence[Variable] = ()) -> Hashable:
    """Those that are `free` count by position, and any other free variable by identity."""
    numbers: dict[Variable, object] = {each: index for index, each in enumerate(free)}
    items: list[object] = []
    for term in walk(root):
        for each in bound_by(term):
            numbers[each] = len(numbers)
        if isinstance(term, Var):
            items.append(numbers.get(term.variable, term.variable))
        else:
            own = [exactly(getattr(term, name)) for name in _OWN_FIELDS if hasattr(term, name)]
            items.append((type(term), len(children(term)), *own))
    return tuple(items)


def exactly(value: object) -> object:
    """1 and 1.0, or a tag and its name, are equal but are not the same."""
    return type(value), getattr(
        value, "constructor", repr(value) if type(value) is float else value
    )
