import asyncio

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from editor import eventually, plain, processor_time
from programs import STRATEGIES
from wire import is_alive

POWER = "power n x = if n == 0 then 1 else x * power (n - 1) x\n"


async def test_evaluate_a_selection_that_uses_enclosing_names(editor):
    buffer = editor.open("f n = n + ‹k * 2›\n  where k = 21")
    result = await editor.request("ef/evaluate", buffer.target(strategy="complete"))
    assert (result["expression"], result["value"], result["strategy"]) == (
        "k * 2",
        "42",
        "complete",
    )
    assert result["range"] == buffer.target()["range"]


async def test_evaluate_names_the_parameter_that_a_selection_needs(editor):
    result = await editor.request("ef/evaluate", editor.open("f n = ‹n + 1›").target())
    assert result["status"] == "error"
    assert "`n` (a parameter of `f`)" in result["message"]


async def test_an_empty_range_means_the_query_at_the_cursor(editor):
    result = await editor.request("ef/evaluate", editor.open(POWER + "power ‹2 7").target())
    assert (result["expression"], result["value"]) == ("power 2 7", "49")


async def test_cancelling_stops_the_worker(editor):
    buffer = editor.open("f _ = ‹length [1..]›")
    running = asyncio.ensure_future(editor.request("ef/evaluate", buffer.target(), msg_id="slow"))

    def evaluating():
        """A worker that is only starting up never uses so much time."""
        return [each for each in editor.process.children() if processor_time(each) > 1]

    (worker,) = await eventually(evaluating)
    editor.client.protocol.notify(types.CANCEL_REQUEST, types.CancelParams("slow"))
    with pytest.raises(JsonRpcException) as cancelled:
        await running
    assert cancelled.value.code == types.LSPErrorCodes.RequestCancelled
    await eventually(lambda: not is_alive(worker))


async def test_a_trace_gives_the_heap_at_each_step(editor):
    buffer = editor.open("square x = x * x\n‹square (3 + 4)›")
    frames = (await editor.request("ef/trace", buffer.target()))["frames"]
    assert [frame["term"] for frame in frames[:2]] == ["square (3 + 4)", "let s = 3 + 4 in s * s"]
    assert (frames[-1]["status"], frames[-1]["output"]) == ("value", "49")
    redex = next(node for node in frames[0]["nodes"] if node["id"] == frames[0]["redex"])
    assert redex["location"] == {"uri": buffer.uri, "range": buffer.target()["range"]}


async def test_a_trace_steps_back_to_the_same_frames(editor):
    buffer = editor.open(POWER + "‹power 2 7›")
    opened = await editor.request("ef/trace", buffer.target(strategy="complete", count=6))
    asked = {"id": opened["id"], "step": opened["frames"][5]["step"], "move": "previous"}
    assert (await editor.request("ef/traceFrames", asked))["frames"] == [opened["frames"][4]]
    await editor.request("ef/traceClose", {"id": opened["id"]})
    with pytest.raises(JsonRpcException, match="no longer open"):
        await editor.request("ef/traceFrames", asked)


async def test_the_strategies_come_from_the_table(editor):
    listed = (await editor.request("ef/strategies"))["strategies"]
    assert {"lazy", "complete"} <= {each["name"] for each in listed}


async def test_specialize_keeps_a_selections_parameters_symbolic(editor):
    buffer = editor.open(POWER + "f y = 1 + ‹power k y› where k = 2")
    result = await editor.request("ef/specialize", buffer.target())
    assert (result["value"], result["parameters"]) == ("y * (y * 1)", ["y"])


async def test_compare_sends_each_result_as_it_arrives(editor):
    arrived = []
    editor.client.feature("ef/compareResult")(lambda params: arrived.append(params.result.strategy))
    buffer = editor.open(POWER + "‹power 2 7›")
    asked = buffer.target(strategies=["lazy", "complete"], token="t")
    results = (await editor.request("ef/compare", asked))["results"]
    assert [(each["strategy"], each["value"]) for each in results] == [
        ("lazy", "49"),
        ("complete", "49"),
    ]
    assert sorted(arrived) == ["complete", "lazy"]


async def test_compare_can_send_the_counts_before_the_peak(editor):
    arrived = []
    editor.client.feature("ef/compareResult")(lambda params: arrived.append(plain(params.result)))
    asked = editor.open(POWER + "‹power 2 7›").target(strategy="lazy", token="t", early=True)
    (result,) = (await editor.request("ef/compare", asked))["results"]
    early, complete = arrived
    assert (early["value"], early["peakPending"], "peak" in early["stats"]) == ("49", True, False)
    assert complete == result
    assert (result["peakAtMost"], "peakPending" in result) == (result["stats"]["peak"], False)


async def test_the_command_starts_with_the_chosen_strategies_and_the_files_own(editor):
    editor.configure(compare={"strategies": ["name", "spine"]})
    target = editor.open("{-# STRATEGY full #-}\n‹1 + 1").target()
    shown = (await editor.command("ef.server.compare", target))["results"]
    assert [each["strategy"] for each in shown] == ["name", "spine:4", "full"]
    assert len((await editor.request("ef/compare", target))["results"]) == len(STRATEGIES)


async def test_a_trace_has_a_timeline_and_says_when_it_is_outdated(editor):
    outdated = []
    editor.client.feature("ef/traceOutdated")(lambda params: outdated.append(params.id))
    buffer = editor.open(POWER + "‹power 2 7›")
    trace = {"id": (await editor.request("ef/trace", buffer.target(count=1)))["id"]}
    timeline = await editor.request("ef/traceTimeline", trace)
    (last,) = (await editor.request("ef/traceFrames", trace | {"move": "end"}))["frames"]
    assert timeline["complete"]
    assert timeline["peakExact"]
    assert timeline["points"][-1] == {"step": last["step"], "reductions": 39, "nodes": 1}
    assert outdated == []
    buffer.edit(POWER + "power 2 8")
    assert await eventually(lambda: outdated) == [trace["id"]]


async def test_space_points_to_the_leak(editor):
    buffer = editor.open("go a n = if n == 0 then a else go (a + n) (n - 1)\n‹go 0 100")
    (finding,) = (await editor.request("ef/space", buffer.target()))["space"]["findings"]
    assert finding["location"]["range"]["start"] == {"line": 0, "character": 35}
    assert "chain of thunks" in (await editor.command("ef.server.space", buffer.target()))["text"]


async def test_improve_gives_a_verdict_or_says_what_is_wrong(editor):
    document = {"textDocument": editor.open("slow x = id x\nquick x = x‹").target()["textDocument"]}
    report = await editor.command("ef.server.improve", {**document, "old": "slow", "new": "quick"})
    assert report["verdict"] == "improved"
    with pytest.raises(JsonRpcException, match="`quack` is not defined"):
        await editor.request("ef/improve", {**document, "old": "slow", "new": "quack"})


async def test_a_refactoring_is_a_code_action(editor):
    buffer = editor.open("f y = let ‹a = y + 1 in a * 2")
    assert await buffer.text_after("Inline `a`") == "f y = (y + 1) * 2"
