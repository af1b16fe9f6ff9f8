"""Which parts of a term are sure to be evaluated."""

from efcore.core.terms import Variable
from efcore.studies.proofs.kernel.syntax import App, Case, Let, Name, Omega, Path, Term, Var


def demanded(term: Let) -> list[Name]:
    """The variable that its body needs first, the one that this needs first, and so on."""
    chain: list[Name] = []
    values: dict[Name, Term] = dict(term.bindings.items())
    name = _needed_first(term.body)
    while name is not None and name not in chain:
        chain.append(name)
        name = _needed_first(values[name]) if name in values else None
    return chain


def _needed_first(term: Term) -> Name | None:
    while isinstance(term, App | Case):
        term = term.parts[0]
    if isinstance(term, Let):
        return next((each for each in demanded(term) if each not in term.binds), None)
    return term.uses[0] if isinstance(term, Var) else None


def is_evaluated(term: Term, path: Path) -> bool:
    """Whether the path leads to the hole of an evaluation context, E."""
    for index in path:
        if isinstance(term, Let):
            if index < len(term.binds) and term.binds[index] not in demanded(term):
                return False
        elif index or not isinstance(term, App | Case):
            return False
        term = term.parts[index]
    return True


def is_strict(term: Term, path: Path) -> bool:
    """Whether the term has no value unless the part at this path is evaluated."""
    for index in path:
        if isinstance(term, Let):
            if index < len(term.binds) and not _needs(term, term.binds[index]):
                return False
        else:
            others = [e for n, e in enumerate(term.parts) if index and n not in (0, index)]
            if not isinstance(term, App | Case) or not all(isinstance(e, Omega) for e in others):
                return False
        term = term.parts[index]
    return True


def _needs(term: Term, variable: Variable) -> bool:
    if isinstance(term, Let):
        needed = [variable]
        for name in needed:  # grows, by each binding that cannot do without it
            needed += [x for x, e in term.bindings.items() if x not in needed and _needs(e, name)]
        return any(_needs(term.body, name) for name in needed)
    if isinstance(term, Case) and all(_needs(each, variable) for each in term.parts[1:]):
        return True
    if isinstance(term, App | Case):
        return _needs(term.parts[0], variable)
    return isinstance(term, Omega) or (isinstance(term, Var) and term.uses == (variable,))


def bound_along(term: Term, path: Path) -> set[Name]:
    names: set[Name] = set()
    for index in path:
        names.update(term.binds)
        term = term.parts[index]
    return names
