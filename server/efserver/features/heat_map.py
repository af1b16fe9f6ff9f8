"""`ef/profile`: where in a file its queries do their work."""

from collections import defaultdict

from efcore.core.charges import Charge, Charges, merged, total
from efcore.core.terms import Key
from efcore.evaluation.results import Json
from efcore.frontend.analysis.attribution import Attribution
from efcore.frontend.analysis.steps import Steps
from efserver.background.board import Board
from efserver.server import EfServer
from efserver.wire.parameters import Parameters
from efserver.workspace.documents import Document


def register(server: EfServer) -> None:
    announced: dict[str, tuple[Board, int]] = {}

    def announce(server: EfServer, document: Document, board: Board) -> None:
        server.background.profile(board)
        state = (board, sum(entry.work.profile is not None for entry in board.profiled))
        if announced.get(document.key) != state:
            announced[document.key] = state
            server.protocol.notify("ef/profileChanged", {"uri": document.uri})

    def forget(document: Document) -> None:
        announced.pop(document.key, None)

    server.on_request("ef/profile", _profile)
    server.publishers.append(announce)
    server.close_listeners.append(forget)


async def _profile(server: EfServer, parameters: Parameters) -> Json:
    board = server.board(parameters.uri())
    version = server.documents.version_of(board.module.key)
    return {"version": version} | await server.pacer.run(_charges(server, board))


def _charges(server: EfServer, board: Board) -> Steps[Json]:
    module, lines = board.module, board.module.lines
    complete = not board.is_profiling and not board.is_cut_short
    shared: defaultdict[Key, list[Charges]] = defaultdict(list)
    for _, work in board.profiled:
        for key, charges in work.profile.by_unit.items() if work.profile else ():
            shared[key].append(charges)

    spans, unneeded = [], []
    by_line: defaultdict[int, list[Charge]] = defaultdict(list)
    for placed in module.units:
        if placed.ignored or not placed.unit.has_value:
            continue
        yield
        at, unit = placed.offset, placed.unit
        found = (
            board.attribution(placed)
            if placed.is_query
            else Attribution(unit, merged(shared[unit.key]))
        )
        for start, end, charge in found.pieces():
            spans.append(
                {
                    "range": server.positions.range_json(lines, at + start, at + end),
                    **_counts(charge),
                }
            )
        for node, charge in found.own.items():
            if charge.work:
                by_line[lines.line_of(at + node.start)].append(charge)
        for node in found.unneeded() if complete and board.profiled else ():
            unneeded.append(server.positions.range_json(lines, at + node.start, at + node.end))

    return {
        "strategy": str(board.strategy),
        "complete": complete,
        "spans": spans,
        "lines": [{"line": line, **_counts(total(by_line[line]))} for line in sorted(by_line)],
        "unneeded": unneeded,
    }


def _counts(charge: Charge) -> Json:
    return {"beta": charge.beta, "delta": charge.delta}
