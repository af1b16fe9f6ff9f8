"""A file's proofs, as the checker takes them."""

from functools import lru_cache

from efcore.core import proofs
from efcore.core.laws import Relation
from efcore.core.limits import deep_recursion
from efcore.core.program import Code
from efcore.core.proofs import Script, Span, Written
from efcore.core.terms import Global, Lam, Lit, apply
from efcore.frontend.analysis.goals import Goal, Location, Modules
from efcore.frontend.analysis.lower import Lowering
from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.unit import Unit
from efcore.frontend.analysis.vocabulary import vocabulary_of
from efcore.frontend.syntax import proof_tree, tree


def script_of(modules: Modules, module: Module) -> Script:
    """Its proofs are those of `module.proofs`, in the same order."""
    lowered = [_lowered(placed.unit) for placed in module.proofs]
    keys = {
        key: None
        for proof in lowered
        for term in _terms_of(proof)
        for key in (term.code.references if term.code else ())
    }
    goal = Goal(modules, module, Location(module.key, module.lines, 0, 0))
    goal.code = Code(apply(None, Lit(None, 0), *[Global(None, key) for key in keys]))
    return Script(lowered, goal.program.definitions, vocabulary_of(goal))


def _terms_of(proof: proofs.Proof) -> list[Written]:
    firsts = [chain.first for chain in proof.chains if chain.first]
    later = [step.term for chain in proof.chains for step in chain.steps]
    return [proof.left, proof.right, *firsts, *later]


def _span(node: tree.Node) -> Span:
    return Span(node.start, node.end)


def _word(node: proof_tree.Word | tree.Name) -> proofs.Word:
    return proofs.Word(node.text, _span(node))


@lru_cache(maxsize=256)
def _lowered(unit: Unit) -> proofs.Proof:
    node = unit.node
    assert isinstance(node, proof_tree.Proof)
    parameters = [binder.variable for binder in unit.scopes[0].binders.values()]
    unplaced = set(unit.errors)

    def written(term: proof_tree.Term) -> Written:
        errors = [each for each in unit.errors if term.start <= each.start < term.end]
        unplaced.difference_update(errors)
        code = None
        if term.expression and not errors:
            with deep_recursion():
                body = Lowering(unit.key, unit.dialect.haskell, []).expression(term.expression)
            for parameter in reversed(parameters):
                body = Lam(None, parameter, body)
            code = Code(body)
        return Written(code, unit.text[term.start : term.end], _span(term))

    def step(each: proof_tree.Step) -> proofs.Step:
        reasons = [
            proofs.Reason(_word(e.name), _word(e.variable) if e.variable else None)
            for e in each.braces.reasons
        ]
        return proofs.Step(
            Relation(each.relation.text),
            _span(each.relation),
            reasons,
            each.braces.is_hole,
            _span(each.braces),
            written(each.term),
        )

    left, right = written(node.left), written(node.right)
    chains = [
        proofs.Chain(
            _word(chain.label) if chain.label else None,
            written(chain.first) if chain.first else None,
            [step(each) for each in chain.steps],
        )
        for chain in node.chains
    ]
    renamings = [
        ({old.text: new.text for old, new in zip(each.old, each.new, strict=True)}, _span(each))
        for each in node.renamings
    ]
    return proofs.Proof(
        name=_word(node.name),
        is_assumption=node.keyword.text == "assume",
        parameters=parameters,
        left=left,
        relation=Relation(node.relation.text),
        relation_span=_span(node.relation),
        right=right,
        method=_word(node.method) if node.method else None,
        renamings=renamings,
        chains=chains,
        end=node.end,
        is_broken=node.is_broken or bool(unplaced),
    )
