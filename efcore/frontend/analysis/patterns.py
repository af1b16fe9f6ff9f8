"""Lowers resolved patterns: tested ones to core patterns, and lazy ones to definitions."""

from efcore.core.atoms import Atom, char
from efcore.core.constructors import NIL, PAIR, Constructor, is_nil, tuple_constructor
from efcore.core.terms import (
    App,
    Fail,
    Key,
    Match,
    Pattern,
    Primitive,
    Row,
    Site,
    Term,
    Var,
    Variable,
    bound_by,
    forcing,
)
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.syntax import tree

Bindings = list[tuple[Variable, Term]]


class PatternLowering:
    """`written` collects the variables that the source names."""

    def __init__(self, unit: Key, haskell: bool) -> None:
        self.written: list[Variable] = []
        self._unit = unit
        self._haskell = haskell

    def tested(self, node: tree.Node, lazy_parts: Bindings) -> Pattern:
        """The variables under a `~` are added to `lazy_parts`, to be defined after the match."""
        node = tree.unbracketed(node)
        site = Site(self._unit, node.start, node.end)
        if isinstance(node, tree.Lazy):
            whole, parts = self.lazy(node.pattern, "part", "this lazy pattern does not match")
            lazy_parts += parts
            return Pattern(site, [whole], None, [])
        if isinstance(node, tree.As | tree.Bang):
            inner = self.tested(node.pattern, lazy_parts)
            if isinstance(node, tree.As):
                inner.variables.insert(0, self._variable(site, node.name))
            else:
                inner.strict = True
            return inner
        pattern = self._shape(site, node, lazy_parts)
        if _is_newtype(pattern.test) and is_irrefutable(pattern.parts[0]):
            # Its field is strict, so it is the same to evaluate the wrapper and what it wraps.
            whole, parts = self._projections(pattern, "wrapped", "this is not of the newtype")
            lazy_parts += parts
            return Pattern(site, [whole], None, [])
        return pattern

    def lazy(self, node: tree.Node, fallback: str, failure: str) -> tuple[Variable, Bindings]:
        """A variable for the whole value, and definitions of the pattern's own in terms of it."""
        nested: Bindings = []
        pattern = self.tested(node, nested)
        pattern.strict = False
        if not self._haskell and not is_ever_tested(pattern):
            whole, parts = _selectors(pattern, fallback)
        elif self._haskell:
            # The `v` of `v@p` has a value only if `p` matches, so it is not the whole.
            tests_names = pattern.test is not None
            whole, parts = self._projections(pattern, fallback, failure, tests_names)
        else:
            whole, parts = self._projections(_pruned(pattern, nested), fallback, failure)
        return whole, parts + nested

    def forced(self, node: tree.Node, whole: Variable, body: Term, failure: str) -> Term:
        """The body, after the value of a lazy pattern has been evaluated if it has a bang."""
        # To GHC a binding is strict only if the bang is on the whole of its pattern.
        if not (isinstance(tree.unbracketed(node), tree.Bang) if self._haskell else has_bang(node)):
            return body
        site = Site(self._unit, node.start, node.end)
        if not self._haskell:
            return forcing(site, whole, body)
        row = Row(site, [_naming(self.tested(node, []), {})], body)
        return Match(site, [Var(site, whole)], [row], Fail(site, failure))

    def _projections(
        self, pattern: Pattern, fallback: str, failure: str, tests_names: bool = False
    ) -> tuple[Variable, Bindings]:
        """Each variable matches the whole pattern when it is needed, as Haskell's `~p` does."""
        site = pattern.site
        names, pattern.variables = pattern.variables, [] if tests_names else pattern.variables
        whole, bindings = _named_whole(pattern, fallback)
        pattern.variables = names if tests_names else []
        for variable in bound_by(Row(site, [pattern], Term(None))):
            inner = Variable(variable.name, variable.site)
            row = Row(site, [_naming(pattern, {variable: inner})], Var(variable.site, inner))
            variable.role = "selector"
            bindings.append((variable, Match(site, [Var(site, whole)], [row], Fail(site, failure))))
        return whole, bindings

    def _shape(self, site: Site, node: tree.Node, lazy_parts: Bindings) -> Pattern:
        def each(nodes: list[tree.Node]) -> list[Pattern]:
            return [self.tested(part, lazy_parts) for part in nodes]

        def constructed(name: tree.Node, parts: list[Pattern]) -> Pattern:
            return Pattern(site, [], constructor_of(name), parts)

        match node:
            case tree.Name(target=Symbol(is_pattern=True)):
                return constructed(node, [])
            case tree.Name():
                return Pattern(site, [self._variable(site, node)], None, [])
            case tree.Literal(value=str() as text) if self._haskell:
                return _listed(site, [_test(site, char(character)) for character in text])
            case tree.Literal():
                return _test(site, NIL if is_nil(node.value) else node.value)
            case tree.Tuple() if self._haskell:
                return Pattern(site, [], tuple_constructor(len(node.items)), each(node.items))
            case tree.Tuple():
                return _chained(site, each(node.items))
            case tree.List():
                return _listed(site, each(node.items))
            case tree.Infix():
                return constructed(node.operator, each([node.left, node.right]))
            case tree.Apply():
                return constructed(node.function, each(node.arguments))
            case tree.Record() if constructor := constructor_of(node.subject):
                given = {label_of(e): self.tested(e.value, lazy_parts) for e in node.assignments}
                return _by_label(site, constructor, given)
        return _test(site, None)

    def _variable(self, site: Site, name: tree.Name) -> Variable:
        binder = name.target
        self.written.append(
            binder.variable if isinstance(binder, Binder) else Variable(name.text, site)
        )
        return self.written[-1]


def constructor_of(node: tree.Node) -> Constructor | None:
    name = tree.unbracketed(node)
    symbol = name.target if isinstance(name, tree.Name) else None
    return symbol.constructor if isinstance(symbol, Symbol) and symbol.is_pattern else None


def label_of(assignment: tree.Assignment) -> str:
    field = assignment.label.target
    assert isinstance(field, Symbol)
    return field.key.name


def has_bang(node: tree.Node) -> bool:
    while isinstance(node := tree.unbracketed(node), tree.As):
        node = node.pattern
    return isinstance(node, tree.Bang)


def is_irrefutable(pattern: Pattern) -> bool:
    return pattern.test is None and not pattern.strict


def is_ever_tested(pattern: Pattern) -> bool:
    """Of a lazy pattern in plain Ef: whether it has more than pairs and lists."""
    pending = [pattern]
    while pending:
        part = pending.pop()
        if part.strict or part.test not in (None, PAIR, NIL):
            return True
        pending += part.parts
    return False


def _is_newtype(test: Atom | None) -> bool:
    return isinstance(test, Constructor) and test.type.declaration.is_newtype


def _test(site: Site | None, test: Atom | None) -> Pattern:
    return Pattern(site, [], test, [])


def _chained(site: Site, items: list[Pattern]) -> Pattern:
    pattern = items[-1]
    for item in reversed(items[:-1]):
        pattern = Pattern(site, [], PAIR, [item, pattern])
    return pattern


def _listed(site: Site, items: list[Pattern]) -> Pattern:
    return _chained(site, [*items, _test(site, NIL)])


def _by_label(site: Site, constructor: Constructor, given: dict[str, Pattern]) -> Pattern:
    """Fields are matched in the order in which they are written."""
    labels = constructor.labels or ("",) * constructor.arity
    parts = [given.get(label) or _test(site, None) for label in labels]
    first = [labels.index(label) for label, part in given.items() if not is_irrefutable(part)]
    order = [*first, *(index for index in range(len(parts)) if index not in first)]
    return Pattern(
        site, [], constructor, parts, order=() if first == sorted(first) else tuple(order)
    )


def _naming(pattern: Pattern, names: dict[Variable, Variable]) -> Pattern:
    """A copy with only these variables."""
    variables = [names[each] for each in pattern.variables if each in names]
    parts = [_naming(part, names) for part in pattern.parts]
    return Pattern(pattern.site, variables, pattern.test, parts, pattern.strict, pattern.order)


def _pruned(pattern: Pattern, lazy_parts: Bindings) -> Pattern:
    """Without the pairs and lists that lead to no constructor or literal. Those stay untested."""
    if is_ever_tested(pattern):
        pattern.parts = [_pruned(part, lazy_parts) for part in pattern.parts]
        return pattern
    if not pattern.parts:
        return Pattern(pattern.site, pattern.variables, None, [])
    whole, parts = _selectors(pattern, "part")
    lazy_parts += parts
    return Pattern(pattern.site, [whole], None, [])


def _named_whole(pattern: Pattern, fallback: str) -> tuple[Variable, Bindings]:
    unnamed = Variable(fallback if pattern.parts else "_", pattern.site)
    whole, *aliases = pattern.variables or [unnamed]
    return whole, [(alias, Var(pattern.site, whole)) for alias in aliases]


def _selectors(pattern: Pattern, fallback: str) -> tuple[Variable, Bindings]:
    """The thesis's reading of a lazy pattern: its variables are `head`s and `tail`s."""
    whole, bindings = _named_whole(pattern, fallback)
    for selector, part in zip(("head", "tail"), pattern.parts, strict=False):
        variable, nested = _selectors(part, "part")
        if part.variables or nested:
            variable.role = "selector"
            selection = App(part.site, Primitive(None, selector), Var(part.site, whole))
            bindings += [(variable, selection), *nested]
    return whole, bindings
