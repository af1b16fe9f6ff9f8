import pytest
from lsprotocol import types

from editor import changes_of, eventually, start_editor
from wire import Wire, at, wait_for

TRIANGLE = "triangle n = if n == 0 then 0 else n + triangle (n - 1)\n"


async def test_queries_main_and_constants_get_hints(editor):
    buffer = editor.open(TRIANGLE + "triangle 10\nsix = 2 * 3\nmain = six")
    assert await buffer.hints(3) == ["⇒ 55 · 106 β", "⇒ 6 · 2 β", "⇒ 6 · 2 β"]
    assert (await buffer.hints_now())[0].position == types.Position(1, 11)


async def test_a_hover_has_the_value_the_strategy_and_every_count(editor):
    text = await editor.open(TRIANGLE + "triangle ‹10").hover_showing("⇒ 55")
    assert "Strategy `lazy` · Betas **106** · Deltas **42** · Copies " in text
    assert " · Steps " in text
    assert " · Time " in text


async def test_static_diagnostics_follow_each_edit(editor):
    buffer = editor.open("x = lenght []\n1 + 1")
    (found,) = await buffer.diagnostics(1)
    assert (buffer.under(found.range), found.severity) == ("lenght", types.DiagnosticSeverity.Error)
    assert await buffer.hints(1) == ["⇒ 2 · 2 β"]
    buffer.edit("x = length []\n1 + 1")
    assert await buffer.diagnostics(0) == []


async def test_a_run_time_error_is_marked_where_it_arose(editor):
    buffer = editor.open("f xs = 1 + head xs\nf []")
    (found,) = await buffer.diagnostics(1)
    assert (buffer.under(found.range), found.message) == ("head xs", "`head` of the empty list")
    assert buffer.under(found.related_information[0].location.range) == "f []"
    buffer.edit("-- moved\n\nf xs = 1 + head xs\nf []")
    (moved,) = await buffer.diagnostics(1)
    assert buffer.under(moved.range) == "head xs"


async def test_a_wrong_expectation_is_a_diagnostic(editor):
    buffer = editor.open("1 + 1 -- => 3\n2 -- => 2")
    (found,) = await buffer.diagnostics(1)
    assert (buffer.under(found.range), found.message) == ("3", "expected 3, but got 2")


async def test_an_old_result_is_never_shown_as_current(editor):
    buffer = editor.open("n = 1\nn + 1\n7")
    await buffer.hints(3)
    buffer.edit("n = length [1..]\nn + 1\n7")
    assert [hint.label for hint in await buffer.hints_now()] == ["⇒ 7 · 0 β"]


async def test_an_edit_stops_stale_work(editor):
    editor.configure(background={"timeout": 600})
    buffer = editor.open("length [1..]")
    await eventually(editor.busy_workers)
    buffer.edit("1")
    assert await editor.falls_idle()
    assert await buffer.hints(1) == ["⇒ 1 · 0 β"]


async def test_the_setting_and_then_the_pragma_choose_the_strategy(editor):
    buffer = editor.open(TRIANGLE + "triangle 10")
    assert await buffer.hints(1) == ["⇒ 55 · 106 β"]
    editor.configure(strategy="complete")
    assert await buffer.hints(1) == ["⇒ 55 · 11 β"]
    buffer.edit("{-# STRATEGY lazy #-}\n" + buffer.text)
    assert await buffer.hints(1) == ["⇒ 55 · 106 β"]
    await eventually(lambda: editor.statuses[buffer.uri].source == "pragma")


async def test_settings_come_from_initialization_options_too(tmp_path):
    async with start_editor(tmp_path, {"ef": {"strategy": "complete"}}) as editor:
        assert await editor.open(TRIANGLE + "triangle 10").hints(1) == ["⇒ 55 · 11 β"]


async def test_setting_the_strategy_writes_the_pragma(editor):
    for source in ("1", "{-# STRATEGY lazy #-}\n1"):
        buffer = editor.open(source)
        await editor.command("ef.server.setStrategy", buffer.target(strategy="complete"))
        edits = changes_of(editor.applied_edits.pop())[buffer.uri]
        assert buffer.after(edits) == "{-# STRATEGY complete #-}\n1"


async def test_closing_clears_the_diagnostics(editor):
    buffer = editor.open("oops")
    await buffer.diagnostics(1)
    buffer.close()
    assert await buffer.diagnostics(0) == []


@pytest.mark.parametrize("has_result", [False, True])
def test_a_cancelled_run_without_limits_leaves_the_result_within_limits(has_result):
    def settles():
        wire.await_notification("ef/status", lambda status: not status["pending"])

    options = {"background": {"timeout": 0.5}, "strategyAdvice": False}
    with Wire(options=options, capabilities={"window": {"workDoneProgress": True}}) as wire:
        wire.open("length [1 ..]")
        if has_result:
            settles()
        command = {"command": "ef.server.runWithoutLimits", "arguments": [at(0, 0)]}
        running = wire.begin("workspace/executeCommand", command)
        wire.await_message("window/workDoneProgress/create")
        wire.notify("$/cancelRequest", {"id": running})
        assert wire.reply(running)["error"]["code"] == -32800
        wait_for(lambda: "time limit" in str(wire.request("textDocument/hover", at(0, 0))))
