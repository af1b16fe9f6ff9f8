"""Quick fixes, refactorings, and the evaluating commands for editors that have no extension."""

from collections import Counter
from collections.abc import Iterator

from lsprotocol import types

from efcore.core.atoms import shorten
from efcore.evaluation.expectations import expectation_for, mismatch
from efcore.frontend.analysis.haskell_lints import CURED_BY_HASKELL_MODE
from efcore.frontend.analysis.module import Module
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.loading.standard import NEEDS_IMPORT, home_of
from efcore.frontend.refactoring.edits import Edit, keeping_layout
from efcore.frontend.refactoring.heading import haskell_mode_edit, import_edit, strategy_edit
from efcore.frontend.refactoring.offers import refactorings_at
from efserver.background.board import Board, Entry
from efserver.editing import EditError, apply_edit, takes_edits, workspace_edit
from efserver.features.diagnostics import of_evaluation, to_lsp
from efserver.features.space import tried_cures
from efserver.proving.edits import offers_at
from efserver.server import EfServer
from efserver.wire.parameters import Parameters

_Kind = types.CodeActionKind
_COMMANDS = {
    "evaluate": "Evaluate",
    "trace": "Trace",
    "compare": "Compare strategies on",
    "specialize": "Specialize",
    "space": "Explain the space of",
}
_LITERALS = "text_document.code_action.code_action_literal_support"
_LONGEST_LINE = 100
_LONGEST_QUOTATION = 30


def register(server: EfServer) -> None:
    def advertise_kinds(server: EfServer) -> None:
        if server.supports(_LITERALS):
            options = types.CodeActionOptions([_Kind.QuickFix, _Kind.RefactorRewrite])
            server.protocol.fm.feature_options[types.TEXT_DOCUMENT_CODE_ACTION] = options

    server.on(types.TEXT_DOCUMENT_CODE_ACTION, _actions)
    server.on_command("applyAction", _apply_action)
    server.when_initializing.append(advertise_kinds)


class Request:
    """A selection in a document, for which actions are wanted."""

    def __init__(self, server: EfServer, uri: str, selection: types.Range) -> None:
        self.server = server
        self.uri = uri
        self.board: Board = server.board(self.uri)
        self.module = self.board.module
        self.start, self.end = server.positions.span(self.module.lines, selection)
        self.diagnostics = [
            each
            for each in self.module.diagnostics
            if each.start <= self.end and self.start <= each.end
        ]

    def editing(
        self,
        title: str,
        kind: _Kind,
        edits: list[Edit] | dict[Module, list[Edit]],
        fixes: Diagnostic | None = None,
        *,
        is_preferred: bool = False,
    ) -> Iterator[types.CodeAction]:
        """The action, unless a file that it would change cannot be written."""
        server = self.server
        try:
            edit = workspace_edit(
                server, edits if isinstance(edits, dict) else {self.module: edits}
            )
        except EditError:
            return
        marks = is_preferred and server.supports("text_document.code_action.is_preferred_support")
        diagnostics = [to_lsp(server, self.board, fixes, [])] if fixes else None
        yield types.CodeAction(title, kind, diagnostics, marks or None, edit=edit)

    def command(self, title: str, name: str, start: int, end: int, **more: object) -> types.Command:
        span = self.server.positions.range_json(self.module.lines, start, end)
        target = {"textDocument": {"uri": self.uri}, "range": span, **more}
        return types.Command(title, f"ef.server.{name}", arguments=[target])


def _actions(
    server: EfServer, params: types.CodeActionParams
) -> list[types.CodeAction | types.Command]:
    request, only = Request(server, params.text_document.uri, params.range), params.context.only
    kinds = tuple(getattr(kind, "value", kind) for kind in only or [""])
    actions = [each for each in _offered(request) if _Kind(each.kind).value.startswith(kinds)]
    declared = actions if server.supports(_LITERALS) else _as_commands(request, actions)
    return [*declared, *(() if only else _commands(request))]


def _offered(request: Request) -> Iterator[types.CodeAction]:
    module, start, end = request.module, request.start, request.end
    yield from (*_heading(request), *_spelling(request), *_in_proofs(request))
    for title, edits in tried_cures(request.server, module, start, end):
        yield from request.editing(title, _Kind.QuickFix, edits)
    if entry := request.board.entry_at(start) or _entry_expecting(request):
        yield from (*_expectation(request, entry), *_cheaper(request, entry))
    for each in refactorings_at(module, start, end):
        yield from request.editing(each.title, _Kind.RefactorRewrite, each.edits)


def _as_commands(request: Request, actions: list[types.CodeAction]) -> Iterator[types.Command]:
    """For a client that knows no other form. The edit is made again when the command is run."""
    version, earlier = request.server.documents.version_of(request.module.key), Counter[str]()
    for action in actions:
        if action.command:
            yield action.command
        elif takes_edits(request.server):
            which = {"version": version, "action": action.title, "index": earlier[action.title]}
            yield request.command(action.title, "applyAction", request.start, request.end, **which)
        earlier[action.title] += 1


async def _apply_action(server: EfServer, parameters: Parameters) -> None:
    request = Request(server, parameters.uri(), parameters.range())
    title, index = parameters.get("action", str), parameters.get("index", int, 0)
    edits = [each.edit for each in _offered(request) if each.title == title and each.edit]
    version = server.documents.version_of(request.module.key)
    if index >= len(edits) or parameters.given.get("version") != version:
        raise EditError("the program has changed since this action was offered")
    await apply_edit(server, title, edits[index])


def _heading(request: Request) -> Iterator[types.CodeAction]:
    """The fixes that add the pragma of Haskell mode, or an import."""
    module, offered = request.module, set()
    for found in request.diagnostics:
        if found.code in CURED_BY_HASKELL_MODE:
            title, edit = "Switch this file to Haskell mode", haskell_mode_edit(module)
        elif found.code == NEEDS_IMPORT and (home := home_of(name := found.message.split("`")[1])):
            title, edit = f"Import `{name}` from `{home}`", import_edit(module, home, name)
        else:
            continue
        if title not in offered:
            offered.add(title)
            yield from request.editing(title, _Kind.QuickFix, [edit], found)


def _spelling(request: Request) -> Iterator[types.CodeAction]:
    for found in request.diagnostics:
        if found.replacement:
            was_operator = not request.module.text[found.start].isalpha()
            text = (
                f"`{found.replacement}`"
                if was_operator and found.replacement.isalpha()
                else found.replacement
            )
            edits = keeping_layout(request.module, [Edit(found.start, found.end, text)])
            title = f"Change to `{found.replacement}`"
            yield from request.editing(title, _Kind.QuickFix, edits, found, is_preferred=True)


def _in_proofs(request: Request) -> Iterator[types.CodeAction]:
    for placed, checked in request.server.judged(request.board):
        if checked and checked.verdict:
            for title, edits, fixes in offers_at(
                request.module, placed, checked.verdict, request.start, request.end
            ):
                kind = _Kind.QuickFix if fixes else _Kind.RefactorRewrite
                yield from request.editing(title, kind, edits, fixes)


def _entry_expecting(request: Request) -> Entry | None:
    """The query whose `-- =>` comment is on the selection's line."""
    line_of = request.module.lines.line_of
    for entry in request.board.entries.values():
        if entry.placed.expectation and line_of(entry.placed.expectation.start) == line_of(
            request.start
        ):
            return entry
    return None


def _expectation(request: Request, entry: Entry) -> Iterator[types.CodeAction]:
    outcome, expected, lines = entry.work.outcome, entry.placed.expectation, request.module.lines
    text = expectation_for(outcome) if outcome else None
    if outcome is None or text is None:
        return
    if expected is None:
        end = lines.line_end(entry.placed.end)
        crowded = lines.text[entry.placed.end : end].strip()
        own_line = crowded or lines.position(end)[1] + len(text) > _LONGEST_LINE
        # An expectation belongs to the last statement on its line.
        if not crowded or crowded.startswith("--"):
            edit = Edit(end, end, (lines.line_ending if own_line else "  ") + f"-- => {text}")
            yield from request.editing("Add a `-- =>` expectation", _Kind.QuickFix, [edit])
    elif mismatch(expected.value, outcome):
        gap = " " * (lines.text[expected.start - 1] == ">")
        wrong = next(e for e, _ in of_evaluation(request.board, entry) if e.code == "expectation")
        edit = Edit(expected.start, expected.end, gap + text)
        yield from request.editing("Update the `-- =>` expectation", _Kind.QuickFix, [edit], wrong)


def _cheaper(request: Request, entry: Entry) -> Iterator[types.CodeAction]:
    found = {each.code: each for each, _ in of_evaluation(request.board, entry)}
    if advice := entry.work.advice:
        title = f"Use the strategy `{advice.strategy}` for this file"
        edit = strategy_edit(request.module, advice.strategy)
        yield from request.editing(title, _Kind.QuickFix, [edit], found.get("advice"))
    if "limit" in found:
        title, placed = "Run without limits", entry.placed
        yield types.CodeAction(
            title,
            _Kind.QuickFix,
            diagnostics=[to_lsp(request.server, request.board, found["limit"], [])],
            command=request.command(title, "runWithoutLimits", placed.offset, placed.end),
        )


def _commands(request: Request) -> Iterator[types.Command]:
    placed = request.module.unit_at(request.start)
    selected = request.start < request.end
    if placed is not None and not placed.unit.is_proof and (selected or placed.unit.has_value):
        what = "selection" if selected else "query" if placed.is_query else "definition"
        for name, verb in _COMMANDS.items():
            yield request.command(f"{verb} this {what}", name, request.start, request.end)
        server = request.server
        if not takes_edits(server) or server.documents.why_unwritable(request.module.key):
            return
        text = request.module.text[request.start : request.end].strip()
        text = text or (placed.unit.text if placed.is_query else ", ".join(placed.unit.names))
        quoted = shorten(" ".join(text.split()), _LONGEST_QUOTATION)
        title = f"Add the residual of `{quoted}` as a definition"
        yield request.command(title, "addResidual", request.start, request.end)
