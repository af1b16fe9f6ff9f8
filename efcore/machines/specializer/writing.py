"""Writes a plan as a term. Whatever is shared is bound in the scope where it was made."""

from collections import Counter, defaultdict
from dataclasses import field
from typing import Final, cast

from efcore.core import terms
from efcore.core.atoms import Atom
from efcore.core.constructors import Constructor, is_wordlike
from efcore.core.records import record
from efcore.core.terms import Site, Term, Variable
from efcore.library import is_library
from efcore.machines.operations import FAIL, Operation
from efcore.machines.specializer import cells
from efcore.machines.specializer.cells import Cell, Code, Scope, function_of
from efcore.machines.specializer.forms import Called, Definition, Opened, Outside, Plain, Plan, Same
from efcore.machines.specializer.shapes import is_number, seen_as, shape_at

_LONGEST_IN_A_NAME: Final = 10**6


@record
class Draft:
    """`functions` are bound around all of it. Each has its count of `Pattern.captured`.

    `outside` has what each free variable refers to, and `originals` the same for each function
    that is a top-level one with nothing known.
    """

    body: Term
    functions: dict[Variable, Term] = field(default_factory=dict)
    captured: dict[Variable, int] = field(default_factory=dict)
    outside: dict[Variable, object] = field(default_factory=dict)
    originals: dict[Variable, object] = field(default_factory=dict)


def write(plan: Plan, top: Scope, home: Site) -> Draft:
    """An operation keeps its site, so that it fails there. All else is at `home`."""
    return _Writer(plan, home).draft(top)


class _Writer:
    def __init__(self, plan: Plan, home: Site) -> None:
        self._plan = plan
        self._home = home
        self._variables: dict[object, Variable] = {}
        self._outside: dict[object, Variable] = {}
        self._names: dict[Cell, str] = {}
        self._targets: dict[Cell, Cell] = {}
        self._bound: defaultdict[Scope, list[Cell]] = defaultdict(list)
        self._shared = self._find_shared()
        for cell in self._shared:
            self._bound[cell.scope].append(cell)

    def draft(self, top: Scope) -> Draft:
        draft = Draft(self._within(top, self._plan.root))
        for definition in self._plan.definitions:
            pattern, variable = definition.pattern, self._function(definition)
            used = [each for each in pattern.parameters if each in self._plan.forms]
            draft.functions[variable] = self._lambdas(used, pattern.scope, definition.body)
            draft.captured[variable] = len(set(used) & set(pattern.parameters[: pattern.captured]))
            head, *arguments = pattern.call.cells
            if arguments == used and seen_as(head).outside is not None:
                draft.originals[variable] = seen_as(head).outside
        draft.outside = {variable: each for each, variable in self._outside.items()}
        return draft

    def _target(self, cell: Cell) -> Cell:
        """The cell whose form it has. That takes the first name that it is known by."""
        passed = []
        while cell not in self._targets and isinstance(form := self._plan.forms[cell], Same):
            passed.append(cell)
            cell = form.parts[0]
        target = self._targets.get(cell, cell)
        for each in [*passed, cell]:
            self._targets[each] = target
            if each.name:
                self._names.setdefault(target, each.name)
        return target

    def _parts(self, cell: Cell) -> list[Cell]:
        form = self._plan.forms[cell]
        if not isinstance(form, Called):
            return form.parts
        pairs = zip(form.definition.pattern.parameters, form.parts, strict=True)
        return [argument for parameter, argument in pairs if parameter in self._plan.forms]

    def _find_shared(self) -> dict[Cell, None]:
        """Those that are used twice, or are work that lies outside a lambda which uses it."""
        uses: Counter[Cell] = Counter()
        plan = self._plan
        pending = [(each.body, each.pattern.scope) for each in plan.definitions]
        pending.append((plan.root, plan.root.scope))
        while pending:
            part, scope = pending.pop()
            cell = self._target(part)
            form, is_new = plan.forms[cell], cell not in uses
            escapes = cell.scope.function is not scope.function and not self._is_free_to_move(cell)
            uses[cell] += 1 + escapes
            if is_new:
                is_lambda = isinstance(form, Opened) and cell.kind != cells.TESTED
                inner = cast(Opened, form).branches[0].scope if is_lambda else cell.scope
                if cell.kind == cells.DATA and not escapes:
                    inner = scope
                pending += [(each, inner) for each in self._parts(cell)]
        return {cell: None for cell, count in uses.items() if count > 1 and not self._is_tiny(cell)}

    def _is_free_to_move(self, cell: Cell) -> bool:
        """A value that costs nothing but room each time that it is made."""
        return cell.kind in (cells.CLOSURE, cells.CALL, cells.DATA)

    def _is_tiny(self, cell: Cell) -> bool:
        form = self._plan.forms[cell]
        return isinstance(form, Outside) or (isinstance(form, Plain) and not form.parts)

    def _variable(self, key: object, name: str | None) -> Variable:
        if key not in self._variables:
            self._variables[key] = Variable(name or "x", self._home)
        return self._variables[key]

    def _function(self, definition: Definition) -> Variable:
        if definition not in self._variables:
            self._variable(definition, _name_for(definition))
        return self._variables[definition]

    def _name(self, cell: Cell) -> Variable:
        is_function = cell.kind in (cells.CLOSURE, cells.CALL)
        return self._variable(cell, self._names.get(cell) or ("f" if is_function else "s"))

    def _within(self, scope: Scope, body: Cell) -> Term:
        term, bound = self._use(body), self._bound[scope][::-1]
        if not bound:
            return term
        values = [self._write(each) for each in bound]
        return terms.Let(self._home, [self._name(each) for each in bound], values, term)

    def _lambdas(self, parameters: list[Cell], scope: Scope, body: Cell) -> Term:
        term = self._within(scope, body)
        for each in reversed(parameters):
            term = terms.Lam(self._home, self._variable(each, each.name), term)
        return term

    def _use(self, part: Cell) -> Term:
        cell = self._target(part)
        return (
            terms.Var(self._home, self._name(cell)) if cell in self._shared else self._write(cell)
        )

    def _write(self, cell: Cell) -> Term:
        form, home = self._plan.forms[cell], self._home
        if isinstance(form, Outside):
            name = self._names.get(cell, "outer")
            return terms.Var(home, self._outside.setdefault(form.reference, Variable(name, home)))
        if isinstance(form, Opened):
            return self._opened(form)
        parts = [self._use(each) for each in self._parts(cell)]
        if isinstance(form, Called):
            return terms.apply(home, terms.Var(home, self._function(form.definition)), *parts)
        return self._plain(cast(Plain, form).value, parts)

    def _plain(self, value: Cell, parts: list[Term]) -> Term:
        home, site = self._home, self._site(value)
        match value.kind:
            case cells.ATOM:
                return terms.Lit(home, cast(Atom, value.payload))
            case cells.DATA:
                return terms.Construct(home, cast(Constructor, value.payload), parts)
            case cells.CLOSURE:
                return terms.Primitive(home, cast(str, function_of(value).primitive))
            case cells.UNKNOWN:
                name = None if value.name == "_" else value.name
                return terms.Var(home, self._variable(value, name))
            case cells.FORCED:
                return terms.Delta(home, "seq", parts)
            case cells.HIDDEN:
                return terms.App(home, terms.Primitive(home, "residualize"), parts[0])
            case cells.OPERATED:
                operation = cast(Operation, value.payload)
                if operation.code == FAIL:
                    return terms.Fail(site, str(operation.constant))
                return terms.Delta(site, operation.name, parts)
        return terms.apply(home, parts[0], *parts[1:])

    def _opened(self, form: Opened) -> Term:
        value, branches = form.value, form.branches
        if value.kind != cells.TESTED:
            parameters = list(branches[0].variables.values())
            return self._lambdas(parameters, branches[0].scope, form.parts[0])
        site, subject = self._site(value), self._use(form.parts[0])
        bodies = [
            self._within(e.scope, body) for e, body in zip(branches, form.parts[1:], strict=True)
        ]
        tests, alternatives = cast(Operation, cast(Code, value.payload).payload).tests, []
        for test, branch, body in zip(tests, branches, bodies, strict=False):
            fields = [branch.variables.get(n) for n in range(getattr(test, "arity", 0))]
            variables = [self._variables.get(each) or Variable("_", site) for each in fields]
            alternatives.append(terms.Alternative(site, cast(Atom, test), variables, body))
        return terms.Case(site, subject, alternatives, bodies[-1])

    def _site(self, value: Cell) -> Site:
        is_own = value.site is not None and not is_library(value.site.unit.module)
        return cast(Site, value.site) if is_own else self._home


def _name_for(definition: Definition) -> str:
    """After the original and the numbers that it was given, if that says it all."""
    call = definition.pattern.call
    name = function_of(call).name
    known = [seen_as(each) for each in call.cells[1:] if shape_at(each).exact]
    numbers = [each.payload for each in known if is_number(each)]
    is_brief = all(isinstance(each, int) and 0 <= each < _LONGEST_IN_A_NAME for each in numbers)
    if name and is_wordlike(name) and is_brief and len(numbers) == len(known):
        return "_".join([name, *map(str, numbers)]) + "'" * (
            not numbers and function_of(call).is_global
        )
    return "loop" if definition.is_recursive else "f"
