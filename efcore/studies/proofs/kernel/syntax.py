"""The paper's restricted syntax. Within a term no variable is bound twice, or bound and free.

So nothing can be captured, and any copy of a part has to be made `fresh`.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Final, Self

from efcore.core.fingerprint import exactly
from efcore.core.terms import Key, Site, Variable

Name = Variable | Key
"""A `Key` is a top-level definition, or a primitive."""
Path = tuple[int, ...]


class Term:
    """It `uses` some variables itself, and `binds` others in its `parts`."""

    __slots__ = ("binds", "free", "label", "parts", "site", "uses")

    def __init__(
        self,
        label: object = None,
        uses: Sequence[Name] = (),
        binds: Sequence[Variable] = (),
        parts: Sequence["Term"] = (),
        site: Site | None = None,
    ) -> None:
        self.label = label
        self.uses = tuple(uses)
        self.binds = tuple(binds)
        self.parts = tuple(parts)
        self.site = site
        self.free: frozenset[Name] = frozenset(uses).union(*[e.free for e in parts]) - set(binds)

    def with_parts(self, parts: Sequence["Term"]) -> Self:
        return type(self)(self.label, self.uses, self.binds, parts, self.site)


class Var(Term):
    __slots__ = ()


class Lam(Term):
    __slots__ = ()


class App(Term):
    """Its part is the function, and it uses the argument."""

    __slots__ = ()


class Data(Term):
    """Its label is a constructor or a literal, and it uses the fields."""

    __slots__ = ()


class Case(Term):
    """Its label is the tests. Its parts are the subject, a branch for each, and the default."""

    __slots__ = ()

    @property
    def tests(self) -> tuple[object, ...]:
        assert isinstance(self.label, tuple)
        return self.label

    def fields(self, branch: int) -> tuple[Variable, ...]:
        arities = [*(getattr(each, "arity", 0) for each in self.tests), 0]
        return self.binds[sum(arities[:branch]) :][: arities[branch]]


class Let(Term):
    """Its parts are the values and then the body. Its `cost` counts itself and ticks before it."""

    __slots__ = ()

    @property
    def cost(self) -> int:
        assert isinstance(self.label, int)
        return self.label

    @property
    def spare(self) -> int:
        """The ticks that the bindings do not need."""
        return self.cost - bool(self.binds)

    @property
    def bindings(self) -> dict[Variable, Term]:
        return dict(zip(self.binds, self.parts, strict=False))

    @property
    def body(self) -> Term:
        return self.parts[-1]


class Omega(Term):
    """It has no value. The theory does not tell an error from a loop."""

    __slots__ = ()


OMEGA: Final = Omega()


def let(bindings: Mapping[Variable, Term], body: Term, cost: int = 1) -> Term:
    if not (bindings or cost):
        return body
    return Let(cost, (), list(bindings), [*bindings.values(), body])


def ticked(count: int, term: Term) -> Term:
    return let({}, term, count)


def is_value(term: Term) -> bool:
    return isinstance(term, Lam | Data)


def at(term: Term, path: Path) -> Term:
    for index in path:
        term = term.parts[index]
    return term


def replaced(term: Term, path: Path, part: Term) -> Term:
    if not path:
        return part
    parts = list(term.parts)
    parts[path[0]] = replaced(parts[path[0]], path[1:], part)
    return term.with_parts(parts)


def renamed(term: Term, names: Mapping[Name, Name]) -> Term:
    """Of free variables only."""
    if term.free.isdisjoint(names):
        return term
    uses, parts = [names.get(e, e) for e in term.uses], [renamed(e, names) for e in term.parts]
    return type(term)(term.label, uses, term.binds, parts, term.site)


def fresh(term: Term, names: Mapping[Name, Name] | None = None) -> Term:
    """A copy with new bound variables, in which `names` replace free ones."""
    binds = [Variable(each.name) for each in term.binds]
    inner = dict(names or {})
    inner.update(zip(term.binds, binds, strict=True))
    uses, parts = [inner.get(e, e) for e in term.uses], [fresh(e, inner) for e in term.parts]
    return type(term)(term.label, uses, binds, parts, term.site)


def in_order(root: Term) -> Iterator[tuple[Path, Term, list[Hashable]]]:
    """Each part with its uses, in which a bound variable is a pair of numbers.

    A binding comes where it is first used, so neither names nor the order of bindings matter.
    """
    numbers: dict[Name, Hashable] = {}
    unvisited: dict[Name, tuple[int, Path, Term]] = {}
    pending: list[tuple[Path, Term] | Variable] = [((), root)]
    lets = 0

    def use(name: Name) -> Hashable:
        if name in unvisited:
            owner, path, value = unvisited.pop(name)
            numbers[name] = owner, len(numbers)
            pending.append((path, value))
        return numbers.get(name, name)

    while pending:
        if isinstance(item := pending.pop(), Variable):
            use(item)  # garbage, unless it has been visited by now
            continue
        path, term = item
        parts = [((*path, index), part) for index, part in enumerate(term.parts)]
        if isinstance(term, Let):
            lets += bool(term.binds)
            unvisited.update({x: (lets, *e) for x, e in zip(term.binds, parts, strict=False)})
            pending += [*term.binds[::-1], parts[-1]]
        else:
            numbers.update({x: (0, len(numbers) + n) for n, x in enumerate(term.binds)})
            pending += parts[::-1]
        yield path, term, [use(name) for name in term.uses]


def form_of(term: Term) -> Hashable:
    """All that there is to a term, apart from its variables and its parts."""
    labels = term.tests if isinstance(term, Case) else (term.label,)
    return type(term), len(term.binds), len(term.uses), *map(exactly, labels)


def instance(pattern: Term, term: Term) -> dict[Name, Name] | None:
    """What the pattern's free local variables must stand for, if it can be made into the term."""
    names: dict[Name, Name] = {}
    for (_, wanted, variables), (_, found, uses) in zip(
        in_order(pattern), in_order(term), strict=False
    ):
        if form_of(wanted) != form_of(found):
            return None
        for variable, use in zip(variables, uses, strict=True):
            if isinstance(variable, Variable) and isinstance(use, Variable | Key):
                if names.setdefault(variable, use) != use:
                    return None
            elif variable != use:
                return None
    return names


def same(first: Term, second: Term) -> bool:
    names = instance(first, second)
    return names is not None and all(old is new for old, new in names.items())
