"""Expands `quote e` into the term that builds `e`'s parse tree."""

from collections.abc import Mapping

from efcore.core.constructors import PAIR, Constructor
from efcore.core.matching import compile_matches
from efcore.core.naming import choose_names
from efcore.core.terms import (
    App,
    Case,
    Construct,
    Delta,
    Fail,
    Global,
    Key,
    Lam,
    Let,
    Lit,
    Match,
    Pattern,
    Primitive,
    Quote,
    Site,
    Term,
    Var,
    Variable,
    apply,
    chain_of,
    list_of,
    map_children,
    walk,
)
from efcore.core.views import tagged_pair, tagged_pattern


class QuoteExpander:
    def __init__(self, definitions: Mapping[Key, Term]) -> None:
        self._definitions = definitions
        self._local_values: dict[Variable, Term] = {}
        # A quotation can need its own definition. It then refers to the tree being built.
        self._under_way: dict[Quote, Variable] = {}
        self._self_referring: set[Quote] = set()

    def expand(self, definition: Term) -> Term:
        parts = list(walk(definition))
        if not any(isinstance(part, Quote) for part in parts):
            return definition
        for part in parts:
            if isinstance(part, Let):
                self._local_values.update(zip(part.variables, part.values, strict=True))
        return self._expand(definition)

    def _expand(self, term: Term) -> Term:
        if not isinstance(term, Quote):
            return map_children(term, self._expand)
        if term in self._under_way:
            self._self_referring.add(term)
            return Var(term.site, self._under_way[term])
        itself = self._under_way[term] = Variable("tree")
        closed = compile_matches(_as_pairs(self._close(term.quoted)), keep_plain=term.keeps_case)
        built = _TreeWriter(_without_case(closed), term.site).tree
        del self._under_way[term]
        if term in self._self_referring:
            return Let(term.site, [itself], [built], Var(term.site, itself))
        return built

    def _close(self, quoted: Term) -> Term:
        """Wrap the term in a `let` of the definitions that it needs."""
        variables: dict[Key | Variable, Variable] = {}
        needed: list[Key | Variable] = []
        inner: set[Variable] = set()

        def close(term: Term) -> Term:
            if isinstance(term, Let):
                inner.update(term.variables)
            if isinstance(term, Global):
                name: Key | Variable = term.key
            elif isinstance(term, Var) and self._is_definition(term.variable):
                if term.variable in inner:
                    return term
                name = term.variable
            else:
                return map_children(term, close)
            if name not in variables:
                variables[name] = Variable(name.name)
                needed.append(name)
            return Var(term.site, variables[name])

        body = close(self._expand(quoted))
        values = []
        for name in needed:  # grows as definitions need others
            if isinstance(name, Key):
                values.append(close(self.expand(self._definitions[name])))
            else:
                values.append(close(self._expand(self._local_values[name])))
        return Let(None, list(variables.values()), values, body) if values else body

    def _is_definition(self, variable: Variable) -> bool:
        return variable.role == "written" and variable in self._local_values


def _as_pairs(term: Term) -> Term:
    """The seven forms have no constructors, so each is the pair of its tag and its fields."""
    term = map_children(term, _as_pairs)
    if isinstance(term, Construct) and term.constructor.as_pair:
        return tagged_pair(term.site, term.constructor, term.fields)
    if isinstance(term, Lit) and isinstance(term.value, Constructor) and term.value.as_pair:
        return tagged_pair(term.site, term.value, [])
    if isinstance(term, Pattern) and isinstance(term.test, Constructor) and term.test.as_pair:
        return tagged_pattern(term, term.test)
    return term


def _without_case(term: Term) -> Term:
    """Spell `Case` and `Fail` with primitives, which is all that the seven forms can hold."""
    term = map_children(term, _without_case)
    if isinstance(term, Fail):
        return _call("error", Lit(None, term.message))
    if isinstance(term, Delta):
        return _call(term.name, *term.operands)
    if not isinstance(term, Case):
        return term
    variable = term.subject.variable if isinstance(term.subject, Var) else Variable("subject")
    subject = Var(None, variable)
    result = term.default
    for alternative in reversed(term.alternatives):
        if alternative.test is PAIR:
            test = _call("isPair", subject)
            parts = [_call("head", subject), _call("tail", subject)]
            body: Term = Let(None, alternative.variables, parts, alternative.body)
        else:
            test, body = _call("==", subject, Lit(None, alternative.test)), alternative.body
        result = _call("if", test, body, result)
    return (
        result if isinstance(term.subject, Var) else Let(None, [variable], [term.subject], result)
    )


def _call(primitive: str, *arguments: Term) -> Term:
    return apply(None, Primitive(None, primitive), *arguments)


class _TreeWriter:
    def __init__(self, term: Term, site: Site | None) -> None:
        self._site = site
        self._names = choose_names(term, for_quotation=True)
        self.tree = self._write(term)

    def _form(self, tag: str, *fields: Term) -> Term:
        return chain_of(self._site, [Lit(self._site, tag), *fields])

    def _list(self, items: list[Term]) -> Term:
        return list_of(self._site, items)

    def _name(self, variable: Variable) -> Term:
        return Lit(self._site, self._names[variable])

    def _write(self, term: Term) -> Term:
        match term:
            case Var() if term.variable in self._names:
                return self._form("EVar", self._name(term.variable))
            case Var() | Lit():
                # A parameter of the function around the quotation stands for its value.
                return self._form("ELit", term)
            case Primitive():
                return self._form("EPrim", Lit(self._site, term.name))
            case App():
                return self._form("EApply", self._write(term.function), self._write(term.argument))
            case Construct(fields=[head, tail]):
                return self._form("EPair", self._write(head), self._write(tail))
            case Lam():
                return self._form("ELambda", self._name(term.variable), self._write(term.body))
            case Let():
                bindings: list[Term] = [
                    chain_of(self._site, [self._name(variable), self._write(value)])
                    for variable, value in zip(term.variables, term.values, strict=True)
                ]
                return self._form("ELet", self._list(bindings), self._write(term.body))
        assert isinstance(term, Match)
        rows: list[Term] = [
            chain_of(self._site, [self._pattern(row.patterns[0]), self._write(row.body)])
            for row in term.rows
        ]
        return self._form("ECase", self._write(term.subjects[0]), self._list(rows))

    def _pattern(self, pattern: Pattern) -> Term:
        if pattern.test is PAIR:
            head, tail = pattern.parts
            return self._form("EPair", self._pattern(head), self._pattern(tail))
        if pattern.test is not None:
            return self._form("ELit", Lit(self._site, pattern.test))
        name = self._name(pattern.variables[0]) if pattern.variables else Lit(self._site, "_")
        return self._form("EVar", name)
