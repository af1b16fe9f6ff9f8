import asyncio
from itertools import pairwise

import pytest
from lsprotocol import types

from editor import eventually

POWER = """\
-- Raises x to the power n.
power n x = if n == 0 then 1 else x * power (n - 1) x
"""
LOOP = "spin n = if n < 0 then 0 else spin (n + 1)\n"
TOWER = "I x = x\ntwo f x = f (f x)\nfive f x = f (f (f (f (f x))))\n‹five two two I I"


async def test_a_definition_shows_its_doc_parameters_and_work(editor):
    text = await editor.open(POWER + "‹power 2 7\npower 0 1").hover_showing("entered **4 times**")
    assert "power n x" in text
    assert "Raises x to the power n." in text
    # Each query pays for its own two applications: 29 + 7 betas in all.
    assert "charged **32 β** and **12 δ**" in text


async def test_a_local_definition_has_its_own_counts(editor):
    source = "f 3\nf = go where\n  -- Counts down.\n  ‹go k = if k == 0 then 0 else go (k - 1)"
    text = await editor.open(source).hover_showing("entered **4 times**")
    assert "Counts down." in text


@pytest.mark.parametrize(
    ("source", "finding"),
    [
        ("sq x = x ‹* x\nsq 2 + sq 3", "`x * x` was reduced **2 times** and copied 2 times"),
        (
            "f x = if x then 1 else 2 ‹+ 3\nf True",
            "`2 + 3` was **never needed**, and was copied 1 time",
        ),
    ],
)
async def test_a_sub_expression_shows_how_often_it_was_reduced(editor, source, finding):
    assert await editor.open(source).hover_showing(finding)


async def finished_profile(editor, buffer):
    async def finished():
        found = await editor.request("ef/profile", buffer.target())
        return found["complete"] and found

    return await eventually(finished)


async def test_library_work_is_on_the_line_that_called_it(editor):
    queries = ["‹foldl (+) 0 [1..100]", "map (* 2) [1]"]
    buffer = editor.open("\n".join(queries))
    profile = await finished_profile(editor, buffer)
    betas = [int(hint.split()[-2].replace(",", "")) for hint in await buffer.hints(2)]
    assert [each["beta"] for each in profile["lines"]] == betas
    text = await buffer.hover_showing("% inside `foldl`: 500 β, 201 δ")
    assert "% inside ranges" in text


async def test_an_import_s_work_is_on_the_line_that_called_it(editor):
    (editor.folder / "Powers.ef").write_text(POWER)
    buffer = editor.open("import Powers\ncube x = power 3 x\ncube 2")
    profile = await finished_profile(editor, buffer)
    assert [(each["line"], each["beta"]) for each in profile["lines"]] == [(1, 40), (2, 1)]
    assert await buffer.hints(1) == ["⇒ 8 · 41 β"]


async def test_the_heat_map_sums_to_the_totals(editor):
    profile = await finished_profile(editor, editor.open(POWER + "idle x = x + 1\npower 2 7"))
    assert [(each["line"], each["beta"]) for each in profile["lines"]] == [(1, 27), (3, 2)]
    assert [each["start"] for each in profile["unneeded"]] == [{"line": 2, "character": 9}]
    spans = sorted(
        tuple(tuple(side.values()) for side in each["range"].values()) for each in profile["spans"]
    )
    assert len(spans) > 4
    assert all(earlier[1] <= later[0] for earlier, later in pairwise(spans))


async def test_each_query_has_lenses_that_work(editor):
    buffer = editor.open(POWER + "power 2")
    await buffer.hints(1)
    lenses = [lens.command for lens in await buffer.ask(types.TEXT_DOCUMENT_CODE_LENS)]
    assert lenses[0].title.startswith("1 β · 0 δ")
    assert [lens.title for lens in lenses[1:]] == ["Trace", "Compare", "Specialize"]
    shown = [(await editor.command(lens.command, lens.arguments[0]))["text"] for lens in lenses]
    assert "power 2 ⇒ <function>" in shown[0]
    assert "(eval beta)" in shown[1]
    assert "Peak nodes" in shown[2]
    assert shown[3] == "\\x -> x * (x * 1)"


async def test_a_far_cheaper_strategy_is_suggested_with_a_fix(editor):
    editor.configure(background={"timeout": 0.4})
    buffer = editor.open(TOWER)
    advice = next(each for each in await buffer.diagnostics(2) if each.code == "advice")
    assert advice.message.startswith("`optimal` takes more than")
    assert (await buffer.text_after("Use the strategy")).startswith("{-# STRATEGY optimal #-}\nI x")


async def without_limits(buffer):
    # The command is taken from the lens, since lsprotocol misreads an action that has one.
    await buffer.action("Run without limits")
    return (await buffer.ask(types.TEXT_DOCUMENT_CODE_LENS))[-1].command


async def test_a_limit_offers_to_run_without_limits(editor):
    editor.configure(background={"maxSteps": 100}, strategyAdvice=False)
    buffer = editor.open("‹sum [1..100]")
    command = await without_limits(buffer)
    assert (await editor.command(command.command, command.arguments[0]))["value"] == "5050"
    assert (await buffer.hints(1))[0].startswith("⇒ 5050")
    await buffer.diagnostics(0)


async def test_running_without_limits_shows_progress_and_can_be_cancelled(editor):
    editor.configure(background={"maxSteps": 100}, strategyAdvice=False)
    buffer = editor.open(LOOP + "‹spin 0")
    command = await without_limits(buffer)
    running = asyncio.ensure_future(editor.command(command.command, command.arguments[0]))
    reports = editor.client.progress_reports
    token = await eventually(
        lambda: next((key for key, each in reports.items() if len(each) > 2), None)
    )
    assert "β" in reports[token][-1].message
    editor.client.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))
    assert await running is None
    assert await editor.falls_idle()


async def test_loops_delay_neither_a_quick_query_nor_a_request(editor):
    editor.configure(background={"timeout": 600})
    buffer = editor.open(LOOP + "".join(f"spin {n}\n" for n in range(8)) + "‹1 + 1›")
    assert await buffer.hints(1) == ["⇒ 2 · 2 β"]
    assert (await editor.request("ef/evaluate", buffer.target()))["value"] == "2"
    assert "⇒ 2" in await buffer.hover()


async def test_an_edit_evaluates_only_the_queries_that_depend_on_it(editor):
    editor.configure(background={"timeout": 600})
    buffer = editor.open("a = 1\nb = 2\nlength [1..3000] + ‹a\nb")
    await buffer.hints(4)
    buffer.edit(
        buffer.text.replace("b = 2", "-- never ends, so its hints cannot race\nb = length [1..]")
    )
    assert [hint.label.split()[1] for hint in await buffer.hints_now()] == ["1", "3001"]
