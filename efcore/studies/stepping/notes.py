"""Compiles a program as usual, but with a note on the site of every decision that a match takes.

Each machine carries sites along already, so none has to know about notes, and no count changes.
"""

from dataclasses import field
from typing import Final, Literal, cast

from efcore.core.matching import compile_matches
from efcore.core.phrases import LazyPart, Local, Passage, Result, Script, Section
from efcore.core.records import record
from efcore.core.terms import (
    Alternative,
    App,
    Case,
    Delta,
    Fail,
    Lam,
    Let,
    Mark,
    Match,
    Pattern,
    Primitive,
    Row,
    Site,
    Term,
    Var,
    Variable,
    children,
    map_children,
    spine,
)
from efcore.core.variables import FreeVariables
from efcore.machines.operations import Operation, match_operation
from efcore.studies.stepping.shown import pattern_phrase

AFTERWARDS: Final = Variable("afterwards")
"""Captured by an inner generator: the items that follow its own."""


@record
class Chosen:
    """A right-hand side, and the patterns that lead to it, one for each value that was matched."""

    result: Result | None
    patterns: list[Pattern]
    head: Term  # what it applies, if it is a call


@record
class Context:
    """One copy of a passage in the compiled program."""

    passage: Passage
    names: list[Variable]
    captured: dict[Variable, Term] = field(default_factory=dict)
    parameters: list[Variable] = field(default_factory=list)
    first: "Note | None" = None
    outcome: Chosen | None = None  # if having every argument settles it


@record
class Note:
    """`position` counts a lambda's parameters. `outcomes` has what each branch settles, if any.

    `is_root` says that this is the first thing that its passage does.
    """

    context: Context
    role: Literal["lambda", "test", "guard", "force"]
    outcomes: list[Chosen | None] = field(default_factory=list)
    position: int = 0
    is_root: bool = False
    is_guard: bool = False
    operation: Operation | None = None
    parameter: int | None = None  # the one that it tests or forces


class Noted(Site):
    """Equal to the plain site, so that whatever is keyed by sites sees no difference."""

    note: Note

    def __reduce__(self) -> tuple[type[Site], tuple[object, ...]]:
        """A site that leaves the worker must not take the program with it."""
        return Site, tuple(self)


def note_at(site: Site | None) -> Note | None:
    return site.note if isinstance(site, Noted) else None


def compile_with_notes(term: Term, script: Script) -> Term:
    return _Noting().plain(compile_matches(_Marking(script).marked(term)))


def _guard(term: Term, passage: Passage) -> list[Term] | None:
    """The condition and the two branches."""
    if isinstance(term, App) and term.site in passage.plumbing:
        function, operands = spine(term)
        return operands if isinstance(function, Primitive) and len(operands) == 3 else None
    return None


def _with_body(alternative: Alternative, body: Term) -> Alternative:
    return Alternative(alternative.site, alternative.test, alternative.variables, body)


def _with_operands(term: Term, operands: list[Term], sites: list[Site | None]) -> Term:
    result = spine(term)[0]
    for site, operand in zip(sites, operands, strict=True):
        result = App(site, result, operand)
    return result


class _Marking:
    """Works on terms whose patterns are not yet compiled."""

    def __init__(self, script: Script) -> None:
        self._script = script
        self._passages = script.passages
        self._free = FreeVariables()

    def marked(self, term: Term) -> Term:
        if isinstance(term, Lam) and (passage := self._function_at(term)):
            return self._mark(passage, term, self._lambdas(term, passage, []))
        passage = self._passages.get(term.site) if term.site else None
        if passage and not passage.arity and isinstance(term, Match | Case):
            return self._mark(passage, term, self._matching(term, passage, []))
        if isinstance(term, Let):
            return self._let(term, self.marked(term.body))
        return map_children(term, self.marked)

    def _function_at(self, first: Lam) -> Passage | None:
        term: Term = first
        count = 0
        while isinstance(term, Lam) or (isinstance(term, Let) and term.site is None):
            count += isinstance(term, Lam)
            if isinstance(term, Lam) and term.site and (passage := self._passages.get(term.site)):
                return passage if passage.arity == count else None
            term = term.body
        return None

    def _mark(self, passage: Passage, term: Term, body: Term) -> Term:
        # A selection's variables are copies, which only the site and the name tie to the source.
        used = {(each.site, each.name): each for each in self._free.of(term)}
        captured: dict[Variable, Term] = {
            variable: Var(None, used[variable.site, variable.name])
            for variable in passage.free
            if (variable.site, variable.name) in used
        }
        if passage.kind == "section" and isinstance(term, Lam):
            operator, (_, operand) = spine(term.body)
            parts = {Variable("operator"): operator, Variable("operand"): operand}
            section = Section(*[Local(each) for each in parts])
            passage, captured = Passage("section", passage.site, "", 1, section), parts
        elif passage.kind == "generator" and isinstance(term, Lam) and isinstance(term.body, Match):
            captured[AFTERWARDS] = term.body.rows[0].body
        return Mark(term.site, Context(passage, list(captured)), body, list(captured.values()))

    def _lambdas(self, term: Term, passage: Passage, patterns: list[Pattern]) -> Term:
        if isinstance(term, Let):
            return self._let(term, self._lambdas(term.body, passage, patterns))
        assert isinstance(term, Lam)
        patterns = [*patterns, Pattern(term.site, [term.variable], None, [])]
        if len(patterns) < passage.arity:
            return Lam(term.site, term.variable, self._lambdas(term.body, passage, patterns))
        return Lam(term.site, term.variable, self._matching(term.body, passage, patterns))

    def _let(self, term: Let, body: Term) -> Term:
        values = [self._bound(v, e, term) for v, e in zip(term.variables, term.values, strict=True)]
        return Let(term.site, term.variables, values, body)

    def _matching(self, term: Term, passage: Passage, patterns: list[Pattern]) -> Term:
        """Marks each right-hand side that the passage's tests and guards lead to."""

        def further(part: Term, known: list[Pattern] = patterns) -> Term:
            return self._matching(part, passage, known)

        is_own = term.site == passage.site
        if isinstance(term, Fail) and not any(_within(term.site, e.body) for e in passage.results):
            return term
        if isinstance(term, Var) and term.site is None and term.variable.role == "join":
            return term
        is_plumbing = term.site is None or term.site in passage.plumbing
        if isinstance(term, Let) and term.variables and is_plumbing:
            if term.variables[0].role == "join":
                return Let(term.site, term.variables, [further(term.values[0])], further(term.body))
            return self._let(term, further(term.body))
        if isinstance(term, Match) and (is_own or term.site in passage.plumbing):
            rows = [
                Row(
                    e.site,
                    e.patterns,
                    further(e.body, e.patterns if is_own else patterns),
                    e.next_row,
                )
                for e in term.rows
            ]
            subjects = [self.marked(each) for each in term.subjects]
            return Match(term.site, subjects, rows, further(term.default))
        if isinstance(term, Case) and is_own:
            alternatives = [_with_body(each, further(each.body)) for each in term.alternatives]
            return Case(term.site, self.marked(term.subject), alternatives, term.default)
        if operands := _guard(term, passage):
            condition, yes, no = operands
            parts = [self.marked(condition), further(yes), further(no)]
            return _with_operands(term, parts, [term.site] * 3)
        if isinstance(term, Delta) and passage.kind in ("function", "lambda", "case", "generator"):
            return Delta(term.site, term.name, [term.operands[0], further(term.operands[1])])
        result = next((each for each in passage.results if _within(term.site, each.body)), None)
        body = term if passage.kind == "constructor" and passage.name else self.marked(term)
        return Mark(term.site, Chosen(result, patterns, spine(term)[0]), body, [])

    def _bound(self, variable: Variable, value: Term, let: Let) -> Term:
        """A variable of a lazy pattern is shown with the whole pattern."""
        if variable.role == "selector" and isinstance(value, App) and value.site:
            is_of_tuple = cast(Var, value.argument).variable.site in self._script.tuples
            self._script.lazy_parts[value.site] = LazyPart(variable.name, is_of_tuple)
        if variable.role != "selector" or not isinstance(value, Match):
            return self.marked(value)
        siblings = [
            (name, each.rows[0].patterns[0])
            for name, each in zip(let.variables, let.values, strict=True)
            if isinstance(each, Match) and name.role == "selector" and each.site == value.site
        ]
        assert value.site is not None
        phrase = pattern_phrase(siblings)
        passage = Passage("projection", value.site, variable.name, 0, phrase, itself=variable)
        return Mark(value.site, Context(passage, []), self._matching(value, passage, []), [])


def _within(inner: Site | None, outer: Site) -> bool:
    return inner is not None and outer.start <= inner.start and inner.end <= outer.end


class _Noting:
    """Works on compiled terms, and removes their marks."""

    def __init__(self) -> None:
        self._settled: dict[Variable, Chosen | None] = {}

    def plain(self, term: Term) -> Term:
        if not isinstance(term, Mark):
            return map_children(term, self.plain)
        if not isinstance(given := term.about, Context):
            return self.plain(term.body)
        context = Context(given.passage, given.names)
        context.captured = dict(
            zip(given.names, [self.plain(e) for e in term.captured], strict=True)
        )
        if given.passage.arity:
            return self._lambdas(term.body, context)
        return self._matching(term.body, context, is_root=True)

    def _lambdas(self, term: Term, context: Context) -> Term:
        if isinstance(term, Let):
            values = [self.plain(each) for each in term.values]
            return Let(term.site, term.variables, values, self._lambdas(term.body, context))
        assert isinstance(term, Lam)
        note = Note(context, "lambda", position=len(context.parameters))
        context.first = context.first or note
        context.parameters.append(term.variable)
        if len(context.parameters) < context.passage.arity:
            body = self._lambdas(term.body, context)
        else:
            context.outcome, body = self._outcome(term.body), self._matching(term.body, context)
        return Lam(_noted(term.site or context.passage.site, note), term.variable, body)

    def _outcome(self, term: Term) -> Chosen | None:
        """The right-hand side that it is, if no further decision comes first."""
        while isinstance(term, Let):
            if term.variables and term.variables[0].role == "join":
                self._settled[term.variables[0]] = self._outcome(term.values[0])
            term = term.body
        if isinstance(term, Mark) and isinstance(term.about, Chosen):
            return term.about
        return self._settled.get(term.variable) if isinstance(term, Var) else None

    def _matching(self, term: Term, context: Context, *, is_root: bool = False) -> Term:
        def note(role: Literal["test", "guard", "force"], branches: list[Term]) -> Note:
            outcomes = [self._outcome(each) for each in branches]
            is_guard = term.site in context.passage.plumbing
            made = Note(context, role, outcomes, is_root=is_root, is_guard=is_guard)
            tested = children(term)[0]
            if isinstance(tested, Var) and tested.variable in context.parameters:
                made.parameter = context.parameters.index(tested.variable)
            context.first = context.first or made
            return made

        if isinstance(term, Let):
            is_next = any(
                each.role == "join" and each.name in ("next", "otherwise")
                for each in term.variables[:1]
            )
            if is_next:
                self._settled[term.variables[0]] = self._outcome(term.values[0])
            body = self._matching(term.body, context, is_root=is_root)
            values = [self._matching(e, context) if is_next else self.plain(e) for e in term.values]
            return Let(term.site, term.variables, values, body)
        if isinstance(term, Case):
            made = note("test", [*[each.body for each in term.alternatives], term.default])
            made.operation = match_operation([each.test for each in term.alternatives])
            rows = [_with_body(e, self._matching(e.body, context)) for e in term.alternatives]
            default = self._matching(term.default, context)
            return Case(_noted(term.site, made), self.plain(term.subject), rows, default)
        if isinstance(term, Delta):
            forced, body = term.operands
            site = _noted(term.site, note("force", [body]))
            return Delta(site, term.name, [self.plain(forced), self._matching(body, context)])
        if operands := _guard(term, context.passage):
            condition, yes, no = operands
            site = _noted(term.site, note("guard", [yes, no]))
            parts = [
                self.plain(condition),
                self._matching(yes, context),
                self._matching(no, context),
            ]
            return _with_operands(term, parts, [term.site, term.site, site])
        return self.plain(term)


def _noted(site: Site | None, note: Note) -> Site:
    noted = Noted(*(site or note.context.passage.site))
    noted.note = note
    return noted
