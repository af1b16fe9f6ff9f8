"""The checker's fixes and next steps, as edits that fit the file's layout."""

from collections.abc import Iterator
from typing import Final, NamedTuple

from efcore.core.proofs import Span
from efcore.frontend.analysis.lemmas import proof_in
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.refactoring.edits import Edit, keeping_layout
from efcore.frontend.source import layout_column
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.lexer import tokenize
from efcore.frontend.syntax.proof_tree import Chain
from efcore.studies.proofs.verdicts import Fix, NextStep, Opening, Verdict
from efserver.proving.marks import diagnostic_of

_INDENT: Final = 2


class Offer(NamedTuple):
    """A next step `fixes` nothing."""

    title: str
    edits: list[Edit]
    fixes: Diagnostic | None = None


def offers_at(
    module: Module, placed: Placed, verdict: Verdict, start: int, end: int
) -> Iterator[Offer]:
    lines = module.lines

    def touches(span: Span) -> bool:
        return placed.offset + span.start <= end and start <= placed.offset + span.end

    def shares_a_line(span: Span) -> bool:
        first, last = (lines.line_of(placed.offset + each) for each in span)
        return first <= lines.line_of(end) and lines.line_of(start) <= last

    for remark in verdict.remarks:
        for fix in remark.fixes if shares_a_line(remark.span) else ():
            yield Offer(fix.title, _fixed(module, placed, fix), diagnostic_of(placed, remark))
    # An induction is marked as unfinished at its method, which is in neither chain.
    is_at_mark = any(e.kind == "unfinished" and shares_a_line(e.span) for e in verdict.remarks)
    openings = [each for each in verdict.openings if touches(each.span)]
    openings = openings or [each for each in verdict.openings if shares_a_line(each.span)]
    openings = openings or verdict.openings * is_at_mark
    for opening in openings:
        chain = _chain_of(placed, opening)
        side = opening.label or (chain.label.text if chain and chain.label else "")
        lead = f"{side}: " if side and openings[1:] else ""
        for step in sorted(opening.steps, key=lambda e: not (e.focus and touches(e.focus))):
            yield Offer(lead + step.title, [_next_line(module, placed, opening, step)])


def _chain_of(placed: Placed, opening: Opening) -> Chain | None:
    chains = proof_in(placed).chains
    return next((each for each in chains if each.start <= opening.end <= each.end), None)


def _indented(module: Module, text: str, column: int) -> str:
    return text.replace("\n", module.lines.line_ending + " " * column)


def _fixed(module: Module, placed: Placed, fix: Fix) -> list[Edit]:
    start, end = (placed.offset + each for each in fix.span)
    text = _indented(module, fix.text, layout_column(module.text, start))
    return keeping_layout(module, [Edit(start, end, text)])


def _next_line(module: Module, placed: Placed, opening: Opening, step: NextStep) -> Edit:
    proof, newline = proof_in(placed), module.lines.line_ending

    def indent_of(node: tree.Node) -> int:
        line = module.lines.line_text(module.lines.line_of(placed.offset + node.start))
        return layout_column(line, len(line) - len(line.lstrip()))

    margin = indent_of(proof) + _INDENT
    chain = _chain_of(placed, opening)
    text, column = "", margin
    if opening.label:
        heading = next((each.label for each in proof.chains if each.label), proof.by)
        margin = max(margin, indent_of(heading or proof))
        text, column = newline + " " * margin + opening.label, margin + _INDENT
    elif chain and chain.steps and indent_of(chain.steps[-1]) > indent_of(proof):
        column = indent_of(chain.steps[-1])
    elif chain:
        column = indent_of(chain) + _INDENT
    lead = f"{' ' * column}{step.relation} {{{step.reasons}}} "
    end = _after_comments(module, placed.offset + opening.end)
    return Edit(end, end, text + newline + lead + _indented(module, step.term, len(lead)))


def _after_comments(module: Module, offset: int) -> int:
    """The end of the line, unless more than whole comments comes before that."""
    end = module.lines.line_end(offset)
    is_free = all(each.kind == "comment" for each in tokenize(module.text[offset:end]))
    return end if is_free else offset
