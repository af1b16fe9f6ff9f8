"""Every report as text, through standard LSP alone."""

import os
import tempfile
from functools import cache

from lsprotocol import types
from pygls import uris

from efcore.core.atoms import shorten
from efcore.evaluation.results import Json
from efcore.evaluation.wording import summary
from efcore.frontend.cache import user_folder
from efcore.machines.strategies import every_strategy
from efcore.studies.comparison import comparison_text
from efcore.studies.improvement.text import verdict_text
from efcore.studies.space.report import space_text
from efcore.studies.specialization.savings import savings_lines
from efcore.studies.tracing.text import frame_text
from efserver.features.compare import chosen_strategies, measure_all
from efserver.features.evaluate import evaluate
from efserver.features.improve import improve
from efserver.features.space import space
from efserver.features.specialize import specialize
from efserver.features.trace import Trace, read_request
from efserver.server import EfServer
from efserver.targets import read_target, result_json
from efserver.wire.parameters import Parameters
from efserver.wire.presentation import stop_line

_TRACE_STEPS = 200


def register(server: EfServer) -> None:
    server.on_command("evaluate", _evaluate)
    server.on_command("compare", _compare)
    server.on_command("specialize", _specialize)
    server.on_command("trace", _trace)
    server.on_command("space", _space)
    server.on_command("improve", _improve)


def result_line(result: Json) -> str:
    verdict = (
        result["value"]
        if result["status"] == "value"
        else f"{result['status']}: {result['message']}"
    )
    expression = shorten(" ".join(result["expression"].split()), 60)
    cost = f"{result['strategy']}: {summary(result['stats'])}"
    return " ".join([f"{expression} ⇒ {shorten(verdict, 500)}  ({cost})", *_stop_lines(result)])


def _stop_lines(result: Json) -> list[str]:
    return [stop_line(each["place"], each["message"]) for each in result.get("stops", [])]


async def _evaluate(server: EfServer, parameters: Parameters) -> Json:
    result = await evaluate(server, parameters)
    server.tell(text := result_line(result))
    return result | {"text": text}


async def _compare(server: EfServer, parameters: Parameters) -> Json:
    target = read_target(server, parameters)
    goal, preferred = target.required_goal(), server.settings.compared
    strategies = chosen_strategies(
        parameters, [*preferred, target.strategy] if preferred else every_strategy()
    )
    outcomes = dict(zip(strategies, await measure_all(server, goal, strategies), strict=True))
    text = f"{goal.text}\n\n{comparison_text({str(name): each for name, each in outcomes.items()})}"
    results = [result_json(server, goal, name, each) for name, each in outcomes.items()]
    return {"results": results} | await show_text(server, "comparison.txt", text)


async def _specialize(server: EfServer, parameters: Parameters) -> Json:
    result = await specialize(server, parameters)
    if result["status"] != "value":
        server.tell(text := result_line(result))
        return result | {"text": text}
    notes = _stop_lines(result)
    if calls := savings_lines(result["calls"]):
        notes += ["Your queries, under lazy:", *[f"  {line}" for line in calls]]
    comment = "".join(f"-- {line}\n" for note in notes for line in note.splitlines())
    return result | await show_text(server, "residual.txt", comment + result["value"])


async def _trace(server: EfServer, parameters: Parameters) -> Json:
    target = read_target(server, parameters)
    trace = Trace(server, target.required_goal(), target.strategy)
    try:
        frames = await trace.frames(read_request(parameters, _TRACE_STEPS))
    finally:
        trace.release_worker(even_if_busy=True)
    lines = [f"{trace.goal.text}  ({target.strategy})", *map(frame_text, frames)]
    lines += ["… and more: `ef trace` prints them all"] * (frames[-1]["status"] == "running")
    return await show_text(server, "trace.txt", "\n".join(lines))


async def _space(server: EfServer, parameters: Parameters) -> Json:
    result = await space(server, parameters)
    parts = [result_line(result), *([space_text(result["space"])] if "space" in result else [])]
    return result | await show_text(server, "space.txt", "\n\n".join(parts))


async def _improve(server: EfServer, parameters: Parameters) -> Json:
    report = await improve(server, parameters)
    return report | await show_text(server, "improvement.txt", verdict_text(report))


async def show_text(server: EfServer, name: str, text: str) -> Json:
    if server.supports("window.show_document.support"):
        path = os.path.join(_scratch_folder(), name)
        with open(path, "w", encoding="utf-8", errors="replace") as file:
            file.write(text + "\n")
        shown = types.ShowDocumentParams(uris.from_fs_path(path) or path, take_focus=True)
        if (await server.window_show_document_async(shown)).success:
            return {"text": text}
    server.tell(text)
    return {"text": text}


@cache
def _scratch_folder() -> str:
    """One for the user, so that nothing piles up."""
    return user_folder("reports") or tempfile.mkdtemp(prefix="ef-")
