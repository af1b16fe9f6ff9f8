"""`ef/checks` and `ef/runChecks`: a file's expectations and proofs, for a view of tests."""

from contextlib import suppress

from efcore.evaluation.results import Json
from efcore.frontend.source import EXTENSIONS, UnreadableSourceError
from efserver.checking.judging import Verdict
from efserver.checking.listing import Check, checks_of, may_hold_checks
from efserver.checking.running import CheckRun
from efserver.server import EfServer
from efserver.wire.parameters import Parameters


def register(server: EfServer) -> None:
    server.on_request("ef/checks", _list, waits=False)
    server.on_request("ef/runChecks", _run)


async def _list(server: EfServer, parameters: Parameters) -> Json:
    uri = parameters.uri()
    if _surely_has_none(server, uri):
        return {"checks": [], "hasImports": False}
    server.notice_disk_changes()
    await server.analysed(uri, as_it_is=False)
    module = server.module(uri)
    checks = [
        {
            "id": id_,
            "kind": kind,
            "name": name,
            "range": server.positions.range_json(module.lines, placed.offset, placed.end),
        }
        for id_, kind, name, placed in checks_of(module)
    ]
    return {"checks": checks, "hasImports": len(server.documents.project.reachable(module.key)) > 1}


def _surely_has_none(server: EfServer, uri: str) -> bool:
    """A client asks about every file of the workspace, and most need not be analysed."""
    key = server.documents.key_of(uri)
    with suppress(UnreadableSourceError):
        return key.endswith(EXTENSIONS) and not may_hold_checks(server.documents.read(key))
    return False


async def _run(server: EfServer, parameters: Parameters) -> Json:
    uri, token = parameters.uri(), parameters.get("token", str, "")
    wanted = None if parameters.given.get("ids") is None else set(parameters.items("ids", str))
    server.notice_disk_changes()
    modules, module = server.modules(uri)
    checks = [each for each in checks_of(module) if wanted is None or each.id in wanted]
    results: dict[str, Json] = {}

    def arrived(check: Check, verdict: Verdict) -> None:
        result = results[check.id] = _result_json(server, check, verdict)
        if token:
            server.protocol.notify("ef/checkResult", {"token": token, "result": result})

    await CheckRun(server.pool, modules, module, server.settings.interactive, arrived).run(checks)
    return {"results": [results[each.id] for each in checks]}


def _result_json(server: EfServer, check: Check, verdict: Verdict) -> Json:
    problems = [
        each._asdict() | {"location": server.location_json(each.location)}
        for each in verdict.problems
    ]
    return {
        "id": check.id,
        "status": verdict.status,
        "summary": verdict.summary,
        "problems": problems,
    }
