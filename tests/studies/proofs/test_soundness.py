"""Each law has the cost that it claims on Sestoft's machine, and a kernel with a fault does not."""

import ast
import inspect
import os
from functools import cache
from itertools import combinations, islice, permutations
from random import Random

import pytest

from efcore.core import laws
from efcore.core.laws import Relation
from efcore.studies.proofs.kernel import rules
from efcore.studies.proofs.kernel.facts import Step, derived, rewritten
from efcore.studies.proofs.kernel.reading import Definitions
from efcore.studies.proofs.kernel.rules import RULES, TICKS_FROM_BRANCHES, MisfitError, UnmetError
from efcore.studies.proofs.kernel.syntax import Let, same
from efcore.studies.proofs.normalizing import Normalizer
from efcore.studies.proofs.presenting import as_written
from efcore.studies.proofs.proposals import positions
from restricted_terms import DATUM, FUNCTION, Terms, ticks

INSTANCES = int(os.environ.get("EF_LAW_SEEDS", "90"))
SEEDS = range(40 * INSTANCES)
NOTHING_DEFINED = Definitions({})


@cache
def sample(seed):
    terms = Terms(Random(seed))
    kind, scope = [DATUM, FUNCTION][seed % 2], terms.free_variables()
    return terms.term(kind, scope, 2 + seed % 3), [terms.context(kind, scope) for _ in range(3)]


def subsets(term):
    places = range(len(term.binds))
    return [each for size in (1, 2, 3) for each in combinations(places, size)]


def choices(rule, term):
    """All of them, whatever the side conditions, and with nothing taken from the search."""
    if rule in ("case-E", "let-E", "inline", "omega-E", "tick-float"):
        return [hole for hole, _ in positions(term) if 0 < len(hole) < 5]
    if rule in ("tick-elim", "ticks", TICKS_FROM_BRANCHES):
        return [1, 2]
    if not isinstance(term, Let):
        return [None] * (rule not in ("gc", "var-subst", "let-let", "value-copy"))
    pairs, inside = list(permutations(range(len(term.binds)), 2)), term.body.parts[:1]
    return {
        "gc": subsets(term),
        "var-subst": range(len(term.binds)),
        "let-let": [(n, e) for n, value in enumerate(term.parts[:-1]) for e in subsets(value)],
        "let-float-val": [each for part in inside for each in subsets(part)],
        "let-float-omega": [each for part in inside for each in subsets(part)],
        "value-copy": [*([each] for each in pairs), *combinations(pairs, 2)],
    }.get(rule, [None])


def steps(rule, term):
    return [Step(rule, path, e) for path, part in positions(term) for e in choices(rule, part)]


def attempt(term, step):
    try:
        return rewritten(term, step, NOTHING_DEFINED)
    except MisfitError as misfit:
        return misfit


def instances(rule, wanted=lambda _term, _step: True):
    """Each is a term, what the rule makes of it, and some contexts."""
    for seed in SEEDS:
        term, contexts = sample(seed)
        tried = steps(rule, term)
        Random(seed).shuffle(tried)
        results = (attempt(term, step) for step in tried if wanted(term, step))
        for result in islice((e for e in results if not isinstance(e, MisfitError)), 2):
            yield term, result, contexts


def is_well_formed(term, free):
    parts = [part for _, part in positions(term)]
    bound = [name for part in parts for name in part.binds]
    has_its_ticks = all(part.spare >= 0 for part in parts if isinstance(part, Let))
    return term.free <= free and has_its_ticks and len(bound) == len(set(bound))


def agrees(relation, before, after):
    if relation is Relation.EQUAL:
        return before == after
    return before is None or (after is not None and (after <= before or relation == ">~~"))


def verdict(rule, term, result, contexts):
    """Whether the claim holds, or None if no context gave either a value."""
    if not is_well_formed(result, term.free):
        return False
    costs = [(ticks(fill(term)), ticks(fill(result))) for fill in contexts]
    law, _, way = RULES[rule]
    if not all(agrees(law.relation, *(e[::-1] if way == "backward" else e)) for e in costs):
        return False
    return True if any(before or after for before, after in costs) else None


def is_refuted(rule, found):
    return any(verdict(rule, *each) is False for each in islice(found, 10 * INSTANCES))


@pytest.mark.parametrize("rule", RULES)
def test_a_law_has_the_cost_that_it_claims(rule):
    verdicts = [verdict(rule, *each) for each in islice(instances(rule), INSTANCES)]
    assert False not in verdicts
    assert verdicts.count(True) > INSTANCES // 4


def test_every_law_has_a_rule():
    assert {rule.law for rule in RULES.values()} == set(laws.LAWS.values())


@pytest.mark.parametrize("batch", range(2))
def test_bookkeeping_changes_no_cost_and_neither_does_writing_its_result(batch):
    for seed in range(batch, 2 * INSTANCES, 2):
        term, contexts = sample(seed)
        normal = Normalizer().normal(term)
        fact = derived(term, Normalizer().steps(term), NOTHING_DEFINED)
        assert fact.relation is Relation.EQUAL
        assert same(fact.right, normal)
        assert same(Normalizer().normal(as_written(normal)), normal), seed
        for fill in contexts:
            assert ticks(fill(term)) == ticks(fill(normal)) == ticks(fill(as_written(normal)))


COUNTED = [name for name, law in vars(laws).items() if isinstance(law, laws.Law) and law.ticks]


@pytest.mark.parametrize("change", [-1, 1])
@pytest.mark.parametrize("constant", COUNTED)
def test_another_count_of_ticks_is_caught(constant, change, monkeypatch):
    law = getattr(laws, constant)
    monkeypatch.setattr(laws, constant, law._replace(ticks=law.ticks + change))
    if law.relation is Relation.EQUAL or change < 0:
        assert is_refuted(law.name, instances(law.name))
    else:
        # It is then still true, but says less than it could: the costs are never the same.
        assert not is_tight(law.name)


def is_tight(rule):
    for term, result, contexts in islice(instances(rule), INSTANCES):
        # Both are the law's own sides only where the change is sure to be reached.
        for fill in contexts:
            if ticks(fill(term)) == ticks(fill(result)) != ticks(fill(slowed(term, result))):
                return True
    return False


def slowed(term, result):
    """The result with a further tick where it differs from the term."""
    if type(term) is not type(result) or len(term.parts) != len(result.parts):
        return Let(1, parts=[result])
    pairs = zip(term.parts, result.parts, strict=True)
    return result.with_parts([new if old is new else slowed(old, new) for old, new in pairs])


@pytest.mark.parametrize("rule", ["var-abs", "beta-expand"])
def test_an_improvement_gives_no_more_ticks_than_it_must(rule):
    assert is_tight(rule)


def side_conditions():
    """The reason that each one gives."""
    functions = [
        e for e in ast.parse(inspect.getsource(rules)).body if isinstance(e, ast.FunctionDef)
    ]
    return [
        node.value
        for function in functions
        for statement in function.body[bool(ast.get_docstring(function)) :]
        for node in ast.walk(statement)
        if isinstance(node, ast.Constant) and " " in str(node.value)
    ]


@cache
def guarded_rules():
    """The rules in which each side condition has been seen to fail."""
    found = {}
    with pytest.MonkeyPatch.context() as patch:

        def require(holds, reason, *_names):
            if not holds:
                raise UnmetError(reason)

        patch.setattr(rules, "require", require)
        for rule in RULES:
            for term, _ in map(sample, range(100)):
                for misfit in (attempt(term, step) for step in steps(rule, term)):
                    if isinstance(misfit, UnmetError):
                        found.setdefault(str(misfit), {})[rule] = None
    return found


@pytest.mark.parametrize("dropped", side_conditions())
def test_dropping_a_side_condition_is_caught(dropped, monkeypatch):
    candidates, required, ignored = guarded_rules()[dropped], rules.require, []

    def require(holds, reason, *names):
        if reason != dropped:
            required(holds, reason, *names)
        elif not holds:
            ignored.append(reason)

    def is_new(term, step):
        ignored.clear()
        attempt(term, step)
        return bool(ignored)

    monkeypatch.setattr(rules, "require", require)
    assert any(is_refuted(rule, instances(rule, is_new)) for rule in candidates)
