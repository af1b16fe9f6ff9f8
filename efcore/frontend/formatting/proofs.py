"""Plans a proof around its terms, which are planned as any expression is."""

from efcore.frontend.formatting.plan import Plan
from efcore.frontend.formatting.words import INDENT, Word, hanging, under, under_leading
from efcore.frontend.syntax import proof_tree, tree


def plan_proof(plan: Plan, proof: proof_tree.Proof) -> None:
    code = plan.code
    start, left, relation = code.word(proof), code.word(proof.left), code.word(proof.relation)
    plan.place(left, under(start, INDENT), rank=1)
    plan.place(relation, under(start, 2 * INDENT), under(start, INDENT), rank=2)
    plan.place(code.word(proof.right), under(start, 2 * INDENT))
    # A line of the claim that stood as far left as the steps would be read as the first term.
    plan.hold(code.first(proof.right), code.after(proof.right))
    plan.unlaid.add(relation)
    if proof.by:
        plan.place(code.word(proof.by), under(start, INDENT), rank=0)
        plan.unlaid.add(code.word(proof.by))
    for renaming in proof.renamings:
        plan.place(code.word(renaming), under(start, 2 * INDENT))
    for chain in proof.chains:
        _plan_chain(plan, proof, chain)


def _plan_chain(plan: Plan, proof: proof_tree.Proof, chain: proof_tree.Chain) -> None:
    code = plan.code
    head = code.word(proof)
    plan.unlaid.add(code.word(chain))
    if chain.label:
        plan.place(code.word(chain.label), under(head, INDENT))
        head = code.word(chain.label)
    if chain.first:
        is_plain = chain.label or proof.by or _texts(plan, chain.first) == _texts(plan, proof.left)
        # Set in line with the terms that follow their relations.
        deeper = [under(head, INDENT + len("<~> "))] if is_plain else []
        plan.place(code.word(chain.first), under(head, INDENT), *deeper)
    relations: list[Word] = [code.word(step) for step in chain.steps]
    for step, relation in zip(chain.steps, relations, strict=True):
        plan.place(relation, under(head, INDENT), under(head, 2 * INDENT))
        relation.series = chain
        plan.unlaid.add(relation)
        inside = under_leading(relation, INDENT), hanging(relation)
        if step.braces.start < step.braces.end:
            plan.place(code.word(step.braces), *inside)
            plan.unlaid.add(code.word(step.braces))
        plan.place(code.word(step.term), *inside, under(relation, len("<~> ")), rank=3)
    plan.break_together(relations, 0)


def _texts(plan: Plan, node: tree.Node) -> list[str]:
    return [word.text for word in plan.words[plan.code.first(node) : plan.code.after(node)]]
