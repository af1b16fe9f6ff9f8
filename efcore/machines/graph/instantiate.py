"""Builds a program's graph (Figure 5.4). A `let` becomes sharing, and costs nothing."""

from collections.abc import Sequence
from functools import cache

from efcore.core import terms
from efcore.core.limits import deep_recursion
from efcore.core.primitives import NAMED_PRIMITIVES, primitive_term
from efcore.core.program import Linked
from efcore.core.templates import Template
from efcore.core.terms import Key, Site, Term, Variable
from efcore.machines.graph.nodes import (
    APP,
    ATOM,
    DATA,
    DELTA,
    INDIRECT,
    LAM,
    VAR,
    Node,
    follow,
    with_children,
)
from efcore.machines.interface import BLACK_HOLE
from efcore.machines.operations import OPERATIONS, fail_operation, field_operation, match_operation


class Graph:
    """Names are kept by serial number and by site, so that they keep no node alive.

    Only if it `remembers` does it keep the node of each variable and each definition. Unless it
    `specializes`, `specialize` is the identity.
    """

    def __init__(
        self,
        program: Linked,
        *,
        remembers: bool = False,
        specializes: bool = False,
        free: Sequence[Variable] = (),
    ) -> None:
        self._specializes = specializes
        self.size = 0
        self.global_keys: dict[int, Key] = {}
        # A function shares its site with the tests of its equations, so the kind is in the key.
        self._local_names: dict[tuple[Site | None, bool], str | None] = {}
        self.primitives: dict[str, Node] = {}
        # By serial number, how many lambdas and alternatives enclose each node in the program.
        self.nesting = [0]
        self._nesting = 0
        self.variables: dict[Variable, Node] = {}
        self._used: set[Variable] = set()
        self.free = [self._new(VAR, 0, each.name, each.site) for each in free]
        self.nesting[1:] = [0] * len(free)
        self.variables.update(zip(free, self.free, strict=True))
        self.globals = {key: self._placeholder() for key in program.definitions}
        with deep_recursion():
            for key, term in program.definitions.items():
                self._fill(self.globals[key], term, 0)
            self._root: Node | None = follow(self._build(program.main, 0))
        for name, node in self.primitives.items():
            self.global_keys[node.serial] = Key("", name)
        for key, node in self.globals.items():
            # An alias such as `plus = (+)` does not rename what it stands for.
            if not isinstance(program.definitions[key], terms.Global):
                self.global_keys.setdefault(follow(node).serial, key)
        self._used.clear()
        if not remembers:
            self.variables.clear()
            self.globals.clear()

    def take_root(self) -> Node:
        root, self._root = follow(self._root), None
        return root

    def name_of(self, node: Node) -> str | None:
        if key := self.global_keys.get(node.serial):
            return key.name
        named = node.site is not None and node.kind != VAR
        return self._local_names.get((node.site, node.kind == LAM)) if named else None

    def _within(self, nesting: int, term: Term, depth: int) -> Node:
        outer, self._nesting = self._nesting, nesting
        node = self._build(term, depth)
        self._nesting = outer
        return node

    def _new(self, kind: int, depth: int, payload: object, site: Site | None, *parts: Node) -> Node:
        self.size += 1
        self.nesting.append(self._nesting + (kind == VAR) if parts or kind == VAR else 0)
        node = Node(self.size, kind, depth, payload, site, None, None, None)
        return with_children(node, list(parts))

    def _primitive(self, name: str) -> Node:
        # `primitive` can produce any of the others at run time.
        for needed in NAMED_PRIMITIVES if name == "primitive" else [name]:
            if needed not in self.primitives:
                term = primitive_term(needed, specializes=self._specializes)
                self.primitives[needed] = self._within(0, term, 0)
        return self.primitives[name]

    def _placeholder(self) -> Node:
        """Stands for a definition until that is built. If it never is, it defines itself."""
        return self._new(DELTA, 0, _SELF_DEFINED, None)

    def _fill(self, placeholder: Node, term: Term, depth: int) -> Node:
        value = follow(self._build(term, depth))
        if value is placeholder:
            placeholder.site = term.site
        else:
            placeholder.kind, placeholder.payload, placeholder.a = INDIRECT, None, value
        return value

    def _build(self, term: Term, depth: int) -> Node:
        site = term.site
        match term:
            case terms.App():
                function = self._build(term.function, depth)
                return self._new(
                    APP, depth, None, site, function, self._build(term.argument, depth)
                )
            case terms.Var():
                self._used.add(term.variable)
                return self.variables[term.variable]
            case terms.Lit():
                return self._new(ATOM, 0, term.value, site)
            case terms.Construct():
                fields = [self._build(field, depth) for field in term.fields]
                return self._new(DATA, depth, term.constructor, site, *fields)
            case terms.Global():
                return self.globals[term.key]
            case terms.Primitive():
                return self._primitive(term.name)
            case terms.Lam(variable=variable):
                self.variables[variable] = self._new(VAR, depth + 1, variable.name, variable.site)
                body = self._within(self._nesting + 1, term.body, depth + 1)
                return self._new(LAM, depth, variable.name, site, body)
            case terms.Let():
                return self._let(term, depth)
            case terms.Delta():
                operands = [self._build(operand, depth) for operand in term.operands]
                return self._new(DELTA, depth, OPERATIONS[term.name], site, *operands)
            case terms.Fail():
                return self._new(DELTA, 0, fail_operation(term.message), site)
        assert isinstance(term, terms.Case)
        return self._case(term, depth)

    def _let(self, term: terms.Let, depth: int) -> Node:
        for variable in term.variables:
            self.variables[variable] = self._placeholder()
        for variable, value in zip(term.variables, term.values, strict=True):
            first_new = self.size
            node = self._fill(self.variables[variable], value, depth)
            if node.serial > first_new and node.site and variable.role != "join":
                # The variables of one lazy pattern have one site, which cannot tell them apart.
                place = node.site, node.kind == LAM
                if (
                    self._local_names.setdefault(place, variable.name) != variable.name
                    and variable.role == "selector"
                ):
                    self._local_names[place] = None
        return self._build(term.body, depth)

    def _case(self, term: terms.Case, depth: int) -> Node:
        """A pattern's variable is a node that selects its field, until the match overwrites it."""
        subject = self._build(term.subject, depth)
        bodies, fields = [], []
        self._nesting += 1
        for each in term.alternatives:
            for position, variable in enumerate(each.variables):
                operation = field_operation(each.test, position, variable.name)
                field = self._new(DELTA, depth, operation, variable.site, subject)
                self.variables[variable] = field
            bodies.append(self._build(each.body, depth))
            fields += [self.variables[name] for name in each.variables if name in self._used]
        self._nesting -= 1
        operation = match_operation([each.test for each in term.alternatives])
        default = self._build(term.default, depth)
        return self._new(DELTA, depth, operation, term.site, subject, *bodies, default, *fields)


def template_graph(template: Template) -> Graph:
    """Its root is the template as a function of its parameters."""
    term = template.body
    for parameter in reversed(template.parameters):
        term = terms.Lam(None, parameter, term)
    return Graph(Linked(term, {}))


@cache
def template_body(template: Template) -> Node:
    """Never evaluated, only copied. A variable's depth is one more than its parameter's index."""
    node = template_graph(template).take_root()
    for _ in template.parameters:
        node = follow(node.a)
    return node


_SELF_DEFINED = fail_operation(BLACK_HOLE)
