"""Core terms as code with de Bruijn indices. Top-level names go straight to their cells."""

from collections.abc import Callable
from functools import cache
from typing import Final

from efcore.core import terms
from efcore.core.limits import deep_recursion
from efcore.core.primitives import NAMED_PRIMITIVES, PRIMITIVES, primitive_term
from efcore.core.templates import Template
from efcore.core.terms import Key, Term, Variable
from efcore.core.variables import FreeVariables, split_let
from efcore.machines.closures import heap
from efcore.machines.closures.heap import Cell, Code, Scope
from efcore.machines.operations import OPERATIONS, match_operation

# These choose their later operands before anything evaluates them.
_CHOOSERS: Final = ("if", "&&", "||", "seq")


class Image:
    """A program, loaded. With `splits_lets`, each recursive group is as small as it can be."""

    def __init__(self, main: Term, definitions: dict[Key, Term], *, splits_lets: bool) -> None:
        self.size = 0
        self.keys: dict[Cell, Key] = {}
        self.primitives: dict[str, Cell] = {}
        self._splits_lets = splits_lets
        self._free = FreeVariables()
        self._levels: dict[Variable, list[int]] = {}
        self._globals = {key: self._new(key) for key in definitions}
        itself = Variable("x")
        self.first_variable = self.code_under([itself], terms.Var(None, itself))
        with deep_recursion():
            for key, term in definitions.items():
                self._globals[key].close(self._code(term, None), None)
            self.root = self._new(None)
            self.root.close(self._code(main, None), None)

    def code_under(self, parameters: list[Variable], term: Term) -> Code:
        """Of a term that uses no definitions. Its environment holds just the parameters."""
        with deep_recursion():
            return self._within(parameters, term, None)[0]

    def _new(self, key: Key | None) -> Cell:
        self.size += 1
        cell = Cell(self.size, None)
        if key is not None:
            self.keys[cell], cell.name = key, key.name
        return cell

    def _primitive(self, name: str) -> Cell:
        for needed in NAMED_PRIMITIVES if name == "primitive" else [name]:
            if needed not in self.primitives:
                code = self._code(primitive_term(needed), None)
                self.primitives[needed] = self._new(Key("", needed))
                self.primitives[needed].close(code, None)
                while needed in _CHOOSERS and (code := code.parts[0]).kind == heap.LAMBDA:
                    code.is_lazy = True
        return self.primitives[name]

    def _open(self, variables: list[Variable], scope: Scope | None) -> Scope | None:
        """The last variable gets index 0."""
        for variable in variables:
            scope = Scope(variable, scope)
            self._levels.setdefault(variable, []).append(scope.size)
        return scope

    def _close(self, variables: list[Variable]) -> None:
        for variable in variables:
            self._levels[variable].pop()

    def _within(
        self, variables: list[Variable], term: Term, scope: Scope | None
    ) -> tuple[Code, int]:
        """The code of a term under more variables, and what it uses from outside them."""
        code = self._code(term, self._open(variables, scope))
        self._close(variables)
        return code, code.free >> len(variables)

    def _code(self, term: Term, scope: Scope | None) -> Code:
        if isinstance(term, terms.Let):
            return self._let(term, scope)
        code = Code(_KINDS[type(term)], term, scope)
        if isinstance(term, terms.Var):
            assert scope is not None
            code.index = scope.size - self._levels[term.variable][-1]
            code.free = 1 << code.index
        elif isinstance(term, terms.Global):
            code.cell = self._globals[term.key]
        elif isinstance(term, terms.Primitive):
            code.cell = self._primitive(term.name)
        elif isinstance(term, terms.Lit | terms.Fail):
            code.value = term.value if isinstance(term, terms.Lit) else term.message
        elif isinstance(term, terms.Lam):
            body, code.free = self._within([term.variable], term.body, scope)
            code.parts, code.names = [body], [term.variable.name]
        elif isinstance(term, terms.Case):
            self._fill_case(code, term, scope)
        else:
            code.parts = [self._code(child, scope) for child in terms.children(term)]
            for part in code.parts:
                code.free |= part.free
            if isinstance(term, terms.Delta):
                code.operation = OPERATIONS[term.name]
            elif isinstance(term, terms.Construct):
                code.value = term.constructor
            elif isinstance(term, terms.App):
                _mark_branches(code)
        return code

    def _fill_case(self, code: Code, term: terms.Case, scope: Scope | None) -> None:
        rows = [self._within(each.variables, each.body, scope) for each in term.alternatives]
        rows.append(self._within([], term.default, scope))
        code.parts = [self._code(term.subject, scope), *[body for body, _ in rows]]
        code.operation = match_operation([each.test for each in term.alternatives])
        for _, free in rows:
            code.free_in_alternatives |= free
        code.free = code.free_in_alternatives | code.parts[0].free

    def _let(self, term: terms.Let, scope: Scope | None) -> Code:
        if self._splits_lets and len(groups := split_let(term, self._free)) > 1:
            body = term.body
            for variables, values in reversed(groups):
                body = terms.Let(term.site, variables, values, body)
            return self._code(body, scope)
        code, variables = Code(heap.LET, term, scope), term.variables
        own = set(variables)
        code.is_recursive = not all(map(own.isdisjoint, [self._free.of(e) for e in term.values]))
        code.names = [variable.name for variable in variables]
        code.is_strict = [variable.role == "written" for variable in variables]
        parts = [] if code.is_recursive else [self._code(value, scope) for value in term.values]
        for part in parts:
            code.free |= part.free
        inner = self._open(variables, scope)
        for each in [*term.values, term.body] if code.is_recursive else [term.body]:
            parts.append(self._code(each, inner))
            code.free |= parts[-1].free >> len(variables)
        self._close(variables)
        code.parts = parts
        if code.is_recursive:
            code.unfoldings = [_unfolding(code, term, index) for index in range(len(variables))]
        return code


@cache
def template_code(template: Template, rewrite: Callable[[Term], Term] | None = None) -> Code:
    body = rewrite(template.body) if rewrite else template.body
    return Image(terms.Lit(None, 0), {}, splits_lets=False).code_under(template.parameters, body)


def _unfolding(group: Code, term: terms.Let, index: int) -> Code:
    """The paper's μM, for one member of a group."""
    itself = terms.Var(term.values[index].site, term.variables[index])
    code = Code(heap.MU, terms.Let(itself.site, term.variables, term.values, itself), group.scope)
    code.parts, code.index = [group], index
    for value in group.parts[:-1]:
        code.free |= value.free >> len(term.variables)
    return code


def _mark_branches(call: Code) -> None:
    """Only in a call with every operand, since a partial application might be used twice."""
    spine = [call]
    while len(spine) < 3 and spine[-1].parts[0].kind == heap.APPLY:
        spine.append(spine[-1].parts[0])
    head = spine[-1].parts[0].term
    if isinstance(head, terms.Primitive) and head.name in _CHOOSERS:
        for application in (
            spine[:-1] if len(spine) == len(PRIMITIVES[head.name].parameters) else ()
        ):
            application.is_branch = True


_KINDS: Final[dict[type, int]] = {
    terms.Var: heap.VARIABLE,
    terms.Global: heap.GLOBAL,
    terms.Primitive: heap.GLOBAL,
    terms.Lam: heap.LAMBDA,
    terms.Lit: heap.LITERAL,
    terms.App: heap.APPLY,
    terms.Construct: heap.CONS,
    terms.Case: heap.CASE,
    terms.Delta: heap.DELTA,
    terms.Fail: heap.FAIL,
}
