"""Faults that users report in similar tools. Those of the trace view are in the editor tests."""

import os
import subprocess
import sys

import psutil
import pytest

from editor import SERVER
from wire import Wire, is_alive, wait_for

ENDLESS = {"background": {"timeout": 600}}


@pytest.mark.parametrize(
    ("budget", "source", "named"),
    [
        ({"timeout": 0.2}, "length [1..]", "time limit of 0.2 s"),
        ({"maxSteps": 500}, "length [1..]", "step limit of 500 steps"),
        ({"maxMemory": 10, "timeout": 60}, "foldl (+) 0 [1..]", "memory limit of 10 MB"),
    ],
)
async def test_half_typed_code_that_loops_names_the_budget(editor, budget, source, named):
    editor.configure(background=budget, strategyAdvice=False)
    (found,) = await editor.open(source).diagnostics(1)
    assert named in found.message


async def test_an_endless_value_floods_nothing_and_its_hint_is_not_cut(editor):
    buffer = editor.open("‹[1..]\nlet deep = [deep] in deep")
    assert all(len(label) <= 43 and label.endswith(" β") for label in await buffer.hints(2))
    tooltip = (await buffer.hints_now())[0].tooltip.value
    assert "[1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20," in tooltip
    assert len(tooltip) < 3000


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
async def test_line_endings_marks_and_emoji_shift_nothing(editor, ending, mark):
    lines = ['a = ("😀", oops)', "f x = y -- \f\u2028", "  where y = x", "f 1 -- note"]
    buffer = editor.open(mark + ending.join(lines))
    (found,) = await buffer.diagnostics(1)
    assert (found.range.start.line, found.range.start.character, found.range.end.character) == (
        0,
        11,
        15,
    )
    assert await buffer.hints(1) == ["⇒ 1 · 1 β"]
    buffer.edit(mark + ending.join(lines).replace("f 1", "‹f 1"))
    assert (await buffer.text_after("Add a")).endswith(f"-- note{ending}-- => 1")


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 13), ("utf-16", 11), ("utf-32", 10)])
def test_positions_follow_the_encoding_that_the_client_prefers(encoding, column):
    with Wire(capabilities={"general": {"positionEncodings": [encoding]}}) as wire:
        wire.open('a = ("😀", oops)')
        (found,) = wire.await_notification("textDocument/publishDiagnostics")["diagnostics"]
        assert found["range"]["start"]["character"] == column


def test_two_spellings_of_a_uri_are_one_document():
    with Wire() as wire:
        wire.open("6 * 7", "file:///c%3A/x/a.ef")
        assert (
            wire.await_notification("textDocument/publishDiagnostics")["uri"]
            == "file:///c%3A/x/a.ef"
        )
        assert wire.evaluate("file:///C:/x/a.ef")["value"] == "42"


def test_an_untitled_document_needs_no_path():
    with Wire() as wire:
        wire.open("import Lists\n1 + 1", "untitled:Untitled-1")
        (found,) = wire.await_notification("textDocument/publishDiagnostics")["diagnostics"]
        assert "save this file first" in found["message"]
        assert wire.evaluate("untitled:Untitled-1", line=1)["value"] == "2"


def test_a_stray_print_does_not_corrupt_the_protocol():
    chatty = """if 1:
        import os, efserver.__main__ as entry, efserver.server as server
        original = server.EfServer.modules
        def modules(self, uri):
            print("stray"); os.write(1, b"stray"); assert os.read(0, 1) == b""
            return original(self, uri)
        server.EfServer.modules = modules
        entry.main()"""
    with Wire([sys.executable, "-I", "-c", chatty], stderr=subprocess.DEVNULL) as wire:
        wire.open("1 + 1")
        assert wire.evaluate()["value"] == "2"


@pytest.mark.parametrize("how", ["server killed", "pipe closed", "editor killed"])
def test_nothing_spins_on_afterwards(how):
    stand_in = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    with stand_in, Wire(process_id=stand_in.pid, options=ENDLESS) as wire:
        wire.open("length [1..]")
        wire.busy_worker()
        server = psutil.Process(wire.process.pid)
        family = [server, *server.children()]
        {
            "server killed": server.kill,
            "pipe closed": wire.process.stdin.close,
            "editor killed": stand_in.kill,
        }[how]()
        assert wait_for(lambda: not any(map(is_alive, family)))
        wire.process.stdin = None
        stand_in.kill()


async def test_a_hover_does_not_wait_for_evaluation(editor):
    editor.configure(**ENDLESS)
    assert "Evaluating…" in await editor.open("‹length [1..]").hover()


def test_the_servers_commands_are_apart_from_the_extensions():
    with Wire() as wire:
        commands = wire.capabilities["executeCommandProvider"]["commands"]
    assert commands
    assert all(name.startswith("ef.server.") for name in commands)


@pytest.mark.parametrize(
    "command", [SERVER, [os.path.join(os.path.dirname(sys.executable), "ef-lsp")]]
)
def test_nothing_in_the_workspace_is_imported(tmp_path, command):
    trap = f"open({str(tmp_path / 'sprung')!r}, 'w')"
    (tmp_path / "efcore").mkdir()
    for name in ("lark.py", "pickle.py", "queue.py", "sitecustomize.py", "efcore/__init__.py"):
        (tmp_path / name).write_text(trap)
    with Wire(command, cwd=tmp_path) as wire:
        wire.open("1 + 1", (tmp_path / "a.ef").as_uri())
        assert wire.evaluate((tmp_path / "a.ef").as_uri())["value"] == "2"
    assert not (tmp_path / "sprung").exists()


async def test_a_trace_shows_identical_steps_and_can_jump(editor):
    opened = await editor.request(
        "ef/trace", editor.open("‹(\\x -> x x) (\\x -> x x)").target(count=4)
    )
    assert len({frame["term"] for frame in opened["frames"][1:]}) == 1
    assert [frame["stats"]["beta"] for frame in opened["frames"]] == [0, 1, 2, 3]
    (far,) = (await editor.request("ef/traceFrames", {"id": opened["id"], "step": 50_000}))[
        "frames"
    ]
    assert far["stats"]["beta"] == 50_000
