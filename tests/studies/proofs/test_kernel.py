"""The kernel refuses what a faulty search might propose."""

import pytest

from efcore.core.laws import Relation
from efcore.core.terms import Key, Variable
from efcore.studies.proofs.kernel import facts
from efcore.studies.proofs.kernel.facts import Back, Fact, Lemma, Step
from efcore.studies.proofs.kernel.reading import Definitions
from efcore.studies.proofs.kernel.rules import MisfitError
from efcore.studies.proofs.kernel.syntax import OMEGA, App, Lam, Var, instance, let, same, ticked
from programs import proof_script

EQUAL, IMPROVED, CONSTANT = Relation
NONE = Definitions({})
x, y = Variable("x"), Variable("y")
X, Y, F, G = (Var(uses=[each]) for each in (x, y, Key("m", "f"), Key("m", "g")))
LESS = Fact(ticked(1, X), IMPROVED, X)


def applied(function, argument):
    return App(uses=[argument], parts=[function])


def looping(term, relation=EQUAL, count=1):
    return Fact(term, relation, ticked(count, term))


@pytest.mark.parametrize(
    "refused",
    [
        lambda: facts.derived(X, [Back(Y, [])], NONE),
        lambda: facts.derived(X, [Back(ticked(1, X), [Step("tick-elim", (), 1)])], NONE),
        lambda: facts.derived(X, [Step("omega", ())], NONE),
        lambda: facts.derived(X, [Step(Lemma(LESS, True), ())], NONE),
        lambda: facts.derived(X, [Back(ticked(1, X), [Step(Lemma(LESS, False), ())])], NONE),
        lambda: facts.derived(X, [Step(Lemma(Fact(X, EQUAL, Y), False), ())], NONE),
        lambda: facts.joined(LESS, LESS),
        lambda: facts.stated(LESS, ticked(1, X), EQUAL, X),
        lambda: facts.stated(LESS, X, IMPROVED, X),
        lambda: facts.stated(LESS, X, IMPROVED, X, 1),
        lambda: facts.by_imp_omega(LESS),
        lambda: facts.by_diverge(LESS),
        lambda: facts.by_diverge(looping(X, CONSTANT)),
        lambda: facts.by_induction(Fact(F, EQUAL, F), Fact(G, EQUAL, G)),
        lambda: facts.by_induction(looping(F, CONSTANT), looping(G)),
        lambda: facts.by_induction(looping(F), looping(G, IMPROVED)),
        lambda: facts.by_induction(looping(F), looping(G, count=2)),
        lambda: facts.by_induction(
            Fact(applied(F, x), EQUAL, ticked(1, applied(F, y))), looping(applied(G, x))
        ),
    ],
)
def test_refusals(refused):
    with pytest.raises(MisfitError):
        refused()


def test_an_induction_is_as_strong_as_its_left_chain():
    for relation in (EQUAL, IMPROVED):
        assert facts.by_induction(looping(F, relation), looping(G))[:3] == (F, relation, G)


def test_the_theorem_needs_an_improvement_of_the_very_bodies():
    script = proof_script("f x = f x\ng x = ✓(g x)\nproof p: f >~ g")
    definitions, (proof,) = Definitions(script.definitions), script.proofs
    f, g = (definitions.read(each.code, []) for each in (proof.left, proof.right))
    old, new = facts.theorem_premise(f, g, definitions)
    assert new.free == f.free
    assert len(facts.by_theorem(Fact(old, IMPROVED, new), f, g, definitions)) == 1
    for premise in (Fact(old, CONSTANT, new), Fact(old, EQUAL, old), Fact(new, EQUAL, new)):
        with pytest.raises(MisfitError):
            facts.by_theorem(premise, f, g, definitions)


def test_a_parameter_stands_for_one_free_variable():
    a, b = Variable("a"), Variable("b")
    assert instance(applied(X, x), applied(Y, y)) == {x: y}
    assert instance(applied(X, x), applied(Y, x)) is None
    assert instance(Lam(binds=[a], parts=[X]), Lam(binds=[b], parts=[Var(uses=[b])])) is None
    assert instance(F, G) is None


def test_terms_are_the_same_whatever_the_order_of_bindings_but_not_their_scope():
    a, b, c = (Variable(each) for each in "abc")
    body = applied(Var(uses=[a]), b)
    assert same(let({a: X, b: OMEGA}, body), let({b: OMEGA, a: X}, body))
    assert not same(let({a: X, b: OMEGA}, body), let({b: X, a: OMEGA}, body))
    shared, unshared = (
        let({outer: each}, Lam(binds=[c], parts=[let({inner: each}, body)]))
        for outer, inner, each in [(a, b, X), (b, a, X)]
    )
    assert not same(shared, unshared)
