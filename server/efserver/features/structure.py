"""Folding, and selections that grow by one sub-expression at a time."""

import re
from typing import Final

from lsprotocol import types

from efcore.evaluation.results import Json
from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.steps import Steps
from efcore.frontend.syntax import proof_tree, tree
from efserver.server import EfServer

_COMMENTS: Final = re.compile(
    r"(?:^|(?<=\r))(?:[ \t]*--[^\r\n]*(?:\r\n?|\n|\Z)){2,}|(?:^|(?<=\r))\{-.*?(?:-\}|\Z)",
    re.MULTILINE | re.DOTALL,
)
_FOLDED: Final = (
    tree.Function,
    tree.Clause,
    tree.Case,
    tree.LambdaCase,
    tree.Do,
    tree.Let,
    tree.List,
    tree.Record,
    tree.Comprehension,
    proof_tree.Chain,
    proof_tree.Step,
)
_MOST_SELECTIONS: Final = 100


def register(server: EfServer) -> None:
    server.on(types.TEXT_DOCUMENT_FOLDING_RANGE, _folding)
    server.on(types.TEXT_DOCUMENT_SELECTION_RANGE, _selections)


async def _folding(server: EfServer, params: types.FoldingRangeParams) -> list[Json]:
    return await server.pacer.run(_folds(server.module(params.text_document.uri)))


def _folds(module: Module) -> Steps[list[Json]]:
    line_of = module.lines.line_of
    folds: dict[int, Json] = {}  # an editor takes one for each line, so the outermost is kept

    def fold(start: int, end: int, **more: str) -> None:
        if (first := line_of(start)) < (last := line_of(end)):
            folds.setdefault(first, {"startLine": first, "endLine": last, **more})

    for placed in module.units:
        yield
        at, unit = placed.offset, placed.unit
        fold(at, placed.end)
        for node in tree.walk(unit.node) if line_of(at) + 1 < line_of(placed.end) else ():
            if isinstance(node, tree.Where):
                fold(at + unit.text.find("where", node.body.end), at + node.end)
            elif isinstance(node, _FOLDED):
                fold(at + node.start, at + node.end)
    for comment in _COMMENTS.finditer(module.text):
        fold(comment.start(), comment.start() + len(comment.group().rstrip()), kind="comment")
    return [folds[line] for line in sorted(folds)]


def _selections(server: EfServer, params: types.SelectionRangeParams) -> list[types.SelectionRange]:
    module = server.module(params.text_document.uri)
    answers = []
    for position in params.positions:
        selection = None
        for start, end in _enclosing(module, server.positions.offset(module.lines, position)):
            selection = types.SelectionRange(
                server.positions.range(module.lines, start, end), selection
            )
        answers.append(selection or types.SelectionRange(types.Range(position, position)))
    return answers


def _enclosing(module: Module, offset: int) -> list[tuple[int, int]]:
    """Outermost first. A call's partial applications count, as they have values too."""
    placed = module.unit_at(offset)
    if placed is None:
        return []
    at, spans = offset - placed.offset, []
    for node in tree.path_to(placed.unit.node, at, at):
        ends = (
            [each.end for each in reversed(node.arguments)] if isinstance(node, tree.Apply) else []
        )
        spans += [(node.start, end) for end in (node.end, *ends) if end >= at]
    distinct = list(dict.fromkeys(spans))[-_MOST_SELECTIONS:]
    return [(placed.offset + start, placed.offset + end) for start, end in distinct]
