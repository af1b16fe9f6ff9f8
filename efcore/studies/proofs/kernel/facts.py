"""The only ways to come by a `Fact`: replaying steps, the rules of inference, and assuming it."""

from collections.abc import Sequence
from typing import Final, NamedTuple

from efcore.core.laws import Relation
from efcore.core.terms import Key, Variable
from efcore.studies.proofs.kernel.reading import Definitions
from efcore.studies.proofs.kernel.rules import RULES, MisfitError, UnmetError, require
from efcore.studies.proofs.kernel.syntax import (
    OMEGA,
    Data,
    Let,
    Name,
    Omega,
    Path,
    Term,
    Var,
    form_of,
    fresh,
    instance,
    is_value,
    let,
    renamed,
    replaced,
    same,
    ticked,
)

CONJECTURE: Final = "the conjecture of section 4.5"
_NO_CONSTANT: Final = "a step that holds only within a constant factor cannot be used here"


class Fact(NamedTuple):
    """It holds whatever variables its free local ones stand for."""

    left: Term
    relation: Relation
    right: Term
    rests_on: frozenset[str] = frozenset()


class Lemma(NamedTuple):
    fact: Fact
    is_backward: bool


class Step(NamedTuple):
    rule: str | Lemma
    path: Path
    choice: object = None


class Back(NamedTuple):
    """Goes to a term from which these steps lead to the present one."""

    term: Term
    steps: Sequence[Step]


def rewritten(term: Term, step: Step, definitions: Definitions) -> Term:
    scope: dict[Name, Term] = {}
    part = term
    for index in step.path:
        if isinstance(part, Let):
            # The laws do not unfold a binding within itself.
            scope.update(e for n, e in enumerate(part.bindings.items()) if n != index)
        part = part.parts[index]
    if isinstance(step.rule, str):
        function = RULES[step.rule].function
        result = function(part, step.choice, lambda name: scope.get(name) or definitions.get(name))
        return replaced(term, step.path, result)
    fact, is_backward = step.rule
    old, new = (fact.right, fact.left) if is_backward else (fact.left, fact.right)
    if (names := instance(old, part)) is None:
        raise MisfitError
    unknown = [each for each in new.free if isinstance(each, Variable) and each not in names]
    require(not unknown, "nothing there says what {} stands for", *unknown)
    return replaced(term, step.path, fresh(new, names))


def goes(rule: str | Lemma, is_backward: bool) -> bool:
    """Whether a derivation may take this rule's step, or else undo it."""
    if isinstance(rule, Lemma):
        return rule.fact.relation is Relation.EQUAL or rule.is_backward == is_backward
    return RULES[rule].way != ("forward" if is_backward else "backward")


def derived(start: Term, moves: Sequence[Step | Back], definitions: Definitions) -> Fact:
    relation, rests_on = Relation.EQUAL, set[str]()

    def replayed(term: Term, steps: Sequence[Step], is_backward: bool) -> Term:
        nonlocal relation
        for step in steps:
            require(goes(step.rule, is_backward), "the law holds only the other way round")
            term = rewritten(term, step, definitions)
            if isinstance(step.rule, Lemma):
                relation = relation.then(step.rule.fact.relation)
                rests_on.update(step.rule.fact.rests_on)
            else:
                relation = relation.then(RULES[step.rule].law.relation)
                rests_on.update([CONJECTURE] * RULES[step.rule].law.is_conjecture)
        return term

    term = fresh(start)
    for move in moves:
        if isinstance(move, Step):
            term = replayed(term, [move], is_backward=False)
        else:
            earlier, term = term, fresh(move.term)
            require(same(replayed(term, move.steps, is_backward=True), earlier), "the terms differ")
    return Fact(start, relation, term, frozenset(rests_on))


def assumed(left: Term, relation: Relation, right: Term, why: str) -> Fact:
    return Fact(left, relation, right, frozenset([why]))


def joined(first: Fact, second: Fact) -> Fact:
    require(same(first.right, second.left), "the steps do not meet")
    relation = first.relation.then(second.relation)
    return Fact(first.left, relation, second.right, first.rests_on | second.rests_on)


def stated(fact: Fact, left: Term, relation: Relation, right: Term, ticks: int = 0) -> Fact:
    """A weaker form of a fact, in which both sides may have so many `ticks` more."""
    require(same(fact.left, ticked(ticks, left)), "the left side is another term")
    require(same(fact.right, ticked(ticks, right)), "the right side is another term")
    require(fact.relation.implies(relation), f"only `{fact.relation}` has been shown")
    return Fact(left, relation, right, fact.rests_on)


def by_imp_omega(fact: Fact) -> Fact:
    require(isinstance(fact.right, Omega), "the chain has to end at `let x = x in x`")
    return fact._replace(relation=Relation.EQUAL)


def by_diverge(fact: Fact) -> Fact:
    require(same(fact.right, ticked(1, fact.left)), "the chain has to end one tick after its start")
    require(fact.relation.implies(Relation.IMPROVED), _NO_CONSTANT)
    return Fact(fact.left, Relation.EQUAL, OMEGA, fact.rests_on)


def theorem_premise(old: Term, new: Term, definitions: Definitions) -> tuple[Term, Term]:
    """What must be related for two definitions to be, or for two tuples of them."""
    names = [*old.uses, *new.uses]
    is_named = isinstance(old, Var | Data) and form_of(old) == form_of(new) and bool(names)
    if not (is_named and all(isinstance(each, Key) and each.module for each in names)):
        raise UnmetError("the theorem relates two top-level names, or two tuples of them")
    require(len(set(names)) == len(names), "a name is given twice")
    bodies = []
    for name in names:
        bodies.append(body := definitions.get(name) or OMEGA)
        require(is_value(body), "{} is a suspension, and the theorem is about values", name)
    reached = [each for each in old.uses if each in definitions.reached_from(new.uses)]
    require(not reached, "the new definition must not use {}", *reached)
    olds, news = bodies[: len(old.uses)], bodies[len(old.uses) :]
    renaming = dict(zip(new.uses, old.uses, strict=True))

    def whole(values: list[Term]) -> Term:
        fields = {Variable("u"): each for each in values}
        return values[0] if isinstance(old, Var) else let(fields, Data(old.label, list(fields)))

    return whole([fresh(each) for each in olds]), whole([fresh(each, renaming) for each in news])


def by_theorem(fact: Fact, old: Term, new: Term, definitions: Definitions) -> list[Fact]:
    require(fact.relation.implies(Relation.IMPROVED), _NO_CONSTANT)
    first, last = theorem_premise(old, new, definitions)
    premise = stated(fact, first, fact.relation, last)
    pairs = zip(old.uses, new.uses, strict=True)
    return [premise._replace(left=Var(uses=[f]), right=Var(uses=[g])) for f, g in pairs]


def recursions(left: Fact, right: Fact) -> list[dict[Name, Name]] | None:
    """If both end in one context around instances of where they began, each hole's renaming."""
    found: list[dict[Name, Name]] = []

    def is_shared(x: Term, y: Term) -> bool:
        first, second = instance(left.left, x), instance(right.left, y)
        if first is not None and second is not None and first | second == second | first:
            found.append(first | second)
            return True
        if form_of(x) != form_of(y) or x.uses != y.uses:
            return False
        names: dict[Name, Name] = dict(zip(y.binds, x.binds, strict=True))
        return all(is_shared(a, renamed(b, names)) for a, b in zip(x.parts, y.parts, strict=True))

    return found if is_shared(fresh(left.right), fresh(right.right)) else None


def by_induction(left: Fact, right: Fact) -> Fact:
    ends = left.right, right.right
    is_guarded = all(isinstance(each, Let) and not each.binds for each in ends)
    require(is_guarded, "both chains have to end with a tick in front, or the argument is circular")
    inner = [each._replace(right=each.right.parts[-1]) for each in (left, right)]
    is_shared = ends[0].label == ends[1].label and recursions(*inner) is not None
    require(is_shared, "the chains do not end in the same context")
    require(left.relation.implies(Relation.IMPROVED), _NO_CONSTANT)
    require(right.relation is Relation.EQUAL, "the `right` chain may use only `<~>`")
    return Fact(left.left, left.relation, right.left, left.rests_on | right.rests_on)
