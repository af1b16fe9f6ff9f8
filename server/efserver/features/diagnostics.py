"""Static diagnostics, and those that come from evaluating."""

from collections.abc import Iterator
from typing import Final

from lsprotocol import types

from efcore.core.atoms import shorten
from efcore.evaluation.expectations import mismatch
from efcore.frontend.analysis.goals import Location, stop_locations
from efcore.frontend.diagnostics import Diagnostic
from efserver.background.advice import advice_text
from efserver.background.board import Board, Entry
from efserver.proving.marks import proof_diagnostics
from efserver.server import EfServer
from efserver.workspace.documents import Document

Related = list[tuple[Location, str]]

_SEVERITIES: Final = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "information": types.DiagnosticSeverity.Information,
    "hint": types.DiagnosticSeverity.Hint,
}
_FADED: Final = ("unused", "unreachable", "duplicate")
_DECLARED: Final = "text_document.publish_diagnostics"
_MOST: Final = 1000
_LONGEST_MESSAGE: Final = 2000


def register(server: EfServer) -> None:
    published: dict[str, tuple[object, ...]] = {}

    def publish(server: EfServer, document: Document, board: Board) -> None:
        found = all_diagnostics(server, board)
        state = (document.uri, document.version, board.module, [each for each, _ in found])
        if published.get(document.key) != state:
            published[document.key] = state
            converted = [to_lsp(server, board, each, related) for each, related in found]
            server.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(document.uri, converted, document.version)
            )

    def clear(document: Document) -> None:
        published.pop(document.key, None)
        server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(document.uri, []))

    server.publishers.append(publish)
    server.close_listeners.append(clear)


def all_diagnostics(server: EfServer, board: Board) -> list[tuple[Diagnostic, Related]]:
    found: list[tuple[Diagnostic, Related]] = [(each, []) for each in board.module.diagnostics]
    found += _broken_imports(server, board)
    # Several queries may fail in one place, and a static error may already be shown there.
    static = board.module.errors
    taken = {(each.start, each.end) for each in static}
    for entry in board.entries.values():
        for diagnostic, related in of_evaluation(board, entry):
            if diagnostic.severity != "error" or (diagnostic.start, diagnostic.end) not in taken:
                taken.add((diagnostic.start, diagnostic.end))
                found.append((diagnostic, related))
    found += _stops(board).items()
    found += [(each, []) for each in proof_diagnostics(server.judged(board))]
    if len(found) > _MOST:
        found.sort(key=lambda each: list(_SEVERITIES).index(each[0].severity))
    return found[:_MOST]


def to_lsp(server: EfServer, board: Board, found: Diagnostic, related: Related) -> types.Diagnostic:
    faded = found.code in _FADED and server.supports(f"{_DECLARED}.tag_support")
    related = related if server.supports(f"{_DECLARED}.related_information") else []
    return types.Diagnostic(
        server.positions.range(board.module.lines, found.start, found.end),
        shorten(found.message, _LONGEST_MESSAGE) or "error",
        _SEVERITIES[found.severity],
        code=found.code,
        source="ef",
        tags=[types.DiagnosticTag.Unnecessary] if faded else None,
        related_information=[
            types.DiagnosticRelatedInformation(server.location(place), text)
            for place, text in related
        ]
        or None,
    )


def _broken_imports(server: EfServer, board: Board) -> Iterator[tuple[Diagnostic, Related]]:
    for name, _, key in server.documents.project.imports(board.module.key):
        imported = board.modules.get(key or "")
        reported = any(each.start == name.start for each in board.module.errors)
        if imported is not None and imported.errors and not reported:
            first = imported.errors[0]
            place = Location(imported.key, imported.lines, first.start, first.end)
            message = f"{imported.name} has an error: {first.message}"
            yield (
                Diagnostic(name.start, name.end, message, "import", "warning"),
                [(place, first.message)],
            )


def _stops(board: Board) -> dict[Diagnostic, Related]:
    """Where `specialize` stopped short. Several queries may share one place."""
    found: dict[Diagnostic, Related] = {}
    for entry in board.entries.values():
        if not (outcome := entry.work.outcome) or not outcome.stops:
            continue
        goal = board.goal(entry)
        for message, place in stop_locations(goal, outcome.stops):
            here = place if place.file == goal.location.file else goal.location
            text = f"specializing stopped short: {message}"
            note = Diagnostic(here.start, here.end, text, "specializing", "information")
            related = found.setdefault(note, [])
            if here is not place:
                related.append((place, "it stopped here"))
            elif not entry.placed.offset <= here.start < entry.placed.end:
                related.append((goal.location, "while evaluating this"))
    return found


def of_evaluation(board: Board, entry: Entry) -> Iterator[tuple[Diagnostic, Related]]:
    outcome, expected = entry.work.outcome, entry.placed.expectation
    if outcome is None or (
        outcome.status == "value" and expected is None and not entry.work.advice
    ):
        return
    goal = board.goal(entry)
    own, message = goal.location, outcome.message or ""
    if entry.work.advice is not None:
        advice = advice_text(entry.work.advice, board.strategy, outcome)
        yield Diagnostic(own.start, own.end, advice, "advice", "hint"), []
    problem = expected and mismatch(expected.value, outcome)
    if outcome.status == "limit" and (problem or not entry.is_partial):
        stopped = f"{message} after {outcome.stats['beta']:,} β under `{board.strategy}`"
        yield Diagnostic(own.start, own.end, stopped, "limit", "warning"), []
        return
    if expected is not None:
        if not problem:
            return
        yield Diagnostic(expected.start, expected.end, problem, "expectation"), []
    if outcome.status == "error":
        places = [goal.locate(site) for site in outcome.sites]
        here = next((place for place in places if place.file == own.file), own)
        related = [(place, "it arose here") for place in places[:1] if place is not here]
        if not entry.placed.offset <= here.start < entry.placed.end:
            related.append((own, "while evaluating this"))
        yield Diagnostic(here.start, here.end, message, "run-time"), related
