"""Hovers. They read cached results only, and so never wait for a worker."""

from collections.abc import Iterator
from itertools import pairwise

from lsprotocol import types

from efcore.core.atoms import shorten
from efcore.core.charges import Charge, Charges, total
from efcore.evaluation.wording import counted
from efcore.frontend.analysis.attribution import callees, expression_children, is_reducible
from efcore.frontend.analysis.module import Placed
from efcore.frontend.analysis.names import Occurrence, definition_of, describe, occurrence_at
from efcore.frontend.analysis.symbols import Binder
from efcore.frontend.syntax import tree
from efserver.background.advice import advice_text
from efserver.background.board import Board, Entry
from efserver.proving.explaining import about_word
from efserver.server import EfServer
from efserver.wire import markdown, presentation

_MOST_CALLEES = 6


def register(server: EfServer) -> None:
    server.on(types.TEXT_DOCUMENT_HOVER, _hover)


def _hover(server: EfServer, params: types.HoverParams) -> types.Hover | None:
    board = server.board(params.text_document.uri)
    module = board.module
    offset = server.positions.offset(module.lines, params.position)
    placed = module.unit_at(offset)
    if placed is None or offset > placed.end:
        return None
    if placed.unit.is_proof and (about := about_word(module, placed, offset, server.judged(board))):
        word, text = about
        start, end = placed.offset + word.start, placed.offset + word.end
        span = server.positions.range(module.lines, start, end)
        return types.Hover(server.capabilities.markup(text, "hover"), span)
    found = occurrence_at(module, offset)
    # The pointer is on one character, where a cursor would be between two.
    if found and offset == found.location.end < placed.end and not module.text[offset].isspace():
        found = occurrence_at(module, offset + 1)
        found = found if found and found.location.start <= offset else None
    expression = None if placed.unit.is_proof else _expression_at(placed, offset - placed.offset)
    sections = [*_about_name(board, found)] if found else []
    if expression is not None and board.profiled:
        sections.append(_about_expression(board, placed, expression))
    if entry := board.entries.get(placed.offset):
        sections.append(_about_result(board, entry))
    if not sections:
        return None
    marked = expression or (found.name if found else placed.unit.node)
    span = server.positions.range(
        module.lines, placed.offset + marked.start, placed.offset + marked.end
    )
    return types.Hover(server.capabilities.markup("\n\n---\n\n".join(sections), "hover"), span)


def _expression_at(placed: Placed, offset: int) -> tree.Node | None:
    """The innermost reducible expression at the offset, within the innermost definition."""
    found = None
    path = tree.path_to(placed.unit.node, offset, offset)
    for parent, node in pairwise(path):
        if isinstance(node, tree.Clause | tree.Lambda) and getattr(node, "name", True):
            found = None
        if node not in expression_children(parent):
            break
        if isinstance(node, tree.Bracket) and offset in (node.start, node.end - 1):
            node = tree.unbracketed(node)
        found = node if is_reducible(node) else found
    return found


def _about_name(board: Board, found: Occurrence) -> Iterator[str]:
    description = describe(board.modules, found)
    if description is None:
        return
    parts = [presentation.documentation(description, board.module.name)]
    defined = definition_of(board.modules, found)
    node = (
        found.target.declaration
        if isinstance(found.target, Binder)
        else defined and defined.placed.unit.node
    )
    if defined and isinstance(node, tree.Function | tree.PatternBinding) and board.profiled:
        attribution = board.attribution(defined.placed)
        entered, charges = attribution.times_entered(node), attribution.charges_within(node)
        times = "" if entered is None else f"entered **{counted(entered, 'time')}**; "
        is_own = defined.placed.unit.key.module == board.module.key
        charged = "charged" if is_own else "its own equations took"
        parts.append(_sentence(board, f"{times}{charged} {_work(charges)}"))
    yield "\n\n".join(parts)


def _about_expression(board: Board, placed: Placed, node: tree.Node) -> str:
    attribution = board.attribution(placed)
    text = markdown.code(shorten(" ".join(placed.unit.text[node.start : node.end].split()), 50))
    copied = counted(attribution.at(node).copied, "time")
    if attribution.is_unneeded(node):
        verdict = f"{text} was **never needed**, and was copied {copied}."
    else:
        reduced = counted(attribution.times_reduced(node), "time")
        verdict = f"{text} was reduced **{reduced}** and copied {copied}. "
        verdict += f"It was charged {_work(attribution.charges_within(node))}"
    return _sentence(board, verdict)


def _work(charges: Charges) -> str:
    whole, called = total(charges.values()), callees(charges)
    parts = [
        (markdown.code(each.name) if each.name else "ranges", each.charge)
        for each in called[:_MOST_CALLEES]
    ]
    if rest := called[_MOST_CALLEES:]:
        parts.append((counted(len(rest), "other"), total(each.charge for each in rest)))
    inside = [
        f"\n- {_share(part, whole)} inside {name}: {part.beta:,} β, {part.delta:,} δ"
        for name, part in parts
        if part.work
    ]
    return f"**{whole.beta:,} β** and **{whole.delta:,} δ**." + "".join(inside)


def _share(part: Charge, whole: Charge) -> str:
    percent = 100 * part.work / whole.work
    return "under 1%" if percent < 1 else "over 99%" if 99 < percent < 100 else f"{percent:.0f}%"


def _sentence(board: Board, finding: str) -> str:
    if board.is_profiling and not any(entry.work.profile for entry in board.profiled):
        return "Counting…"
    so_far = " so far" if board.is_profiling else " up to the limit" if board.is_cut_short else ""
    return f"In this file's queries{so_far}, under {markdown.code(str(board.strategy))}: {finding}"


def _about_result(board: Board, entry: Entry) -> str:
    outcome, advice = entry.work.outcome, entry.work.advice
    if outcome is None:
        return "Evaluating…"
    text = presentation.details(board.goal(entry), outcome, board.strategy)
    return (
        f"{text}\n\n{markdown.prose(advice_text(advice, board.strategy, outcome))}."
        if advice
        else text
    )
