"""A rename reaches every importer, or says why it cannot."""

import sys

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from editor import changes_of, eventually, start_editor
from programs import write_files
from wire import Wire, at

USES = "import Lib\nsize"
SLOW_DISK = """if 1:
    import os, time, efserver.__main__ as entry
    scandir = os.scandir
    def slowly(folder):
        if "slow" in os.path.basename(folder):
            open(os.environ["LISTED"], "a").write(".")
            time.sleep(0.05)
        if os.path.basename(folder) == "locked":
            raise PermissionError(13, "Permission denied")
        return scandir(folder)
    os.scandir = slowly
    entry.main()"""


async def renamed(buffer, new="count"):
    return changes_of(await buffer.ask(types.TEXT_DOCUMENT_RENAME, newName=new))


@pytest.mark.parametrize(
    ("library", "importer", "text"),
    [
        ("ws/Lib.ef", "ws/.old/Main.ef", "module Old.Main where\n" + USES),
        ("ws/.old/Sub/Lib.ef", "ws/.old/Main.ef", "import Sub.Lib\nsize"),
        ("ws/.old/Lib.ef", "ws/.old/Main.ef", USES),
        ("ws/node_modules/Lib.ef", "ws/node_modules/Main.ef", USES),
        ("ws/Lib.ef", "Main.ef", "import ws.Lib\nsize"),
        ("out/Lib.ef", "out/App/Main.ef", "module App.Main where\n" + USES),
    ],
)
async def test_an_importer_is_found_wherever_it_is(tmp_path, library, importer, text):
    write_files(tmp_path, {"ws/empty.ef": "", library: "size = 1", importer: text})
    async with start_editor(tmp_path / "ws") as editor:
        buffer = editor.open("‹size = 1", uri=(tmp_path / library).as_uri())
        expected = {buffer.uri, (tmp_path / importer).as_uri()}
        assert (await renamed(buffer)).keys() == expected
        context = {"includeDeclaration": True}
        found = await buffer.ask(types.TEXT_DOCUMENT_REFERENCES, context=context)
        assert {each.uri for each in found} == expected


async def test_links_are_followed_but_not_in_circles(tmp_path):
    write_files(tmp_path, {"ws/Lib.ef": "size = 1", "out/Main.ef": "import Back.Lib\nsize"})
    for link, target in {"ws/vendor": "out", "out/Back": "ws", "ws/up": "."}.items():
        (tmp_path / link).symlink_to(tmp_path / target)
    async with start_editor(tmp_path / "ws") as editor:
        buffer = editor.open("‹size = 1", "Lib.ef")
        assert [*await renamed(buffer)] == [buffer.uri, (tmp_path / "ws/vendor/Main.ef").as_uri()]


def test_a_workspace_folder_within_another_hides_nothing(tmp_path):
    write_files(tmp_path, {"a/Main.ef": "module A.Main where\n" + USES, "a/b/c.ef": ""})
    folders = [{"uri": each.as_uri(), "name": each.name} for each in (tmp_path, tmp_path / "a/b")]
    with Wire(initialize={"workspaceFolders": folders}) as wire:
        wire.open("size = 1", uri := (tmp_path / "Lib.ef").as_uri())
        reply = wire.request("textDocument/rename", at(0, 0, uri) | {"newName": "count"})
    assert reply["result"]["changes"].keys() == {uri, (tmp_path / "a/Main.ef").as_uri()}


@pytest.mark.parametrize(
    ("name", "text", "new", "reason"),
    [
        ("size", "import Lib\n-- café\nsize", "count", "Main.ef cannot be edited: line 2 is not"),
        ("größe", "import Lib\ngröße", "count", "Main.ef cannot be edited: line 2 is not"),
        ("size", "import Lib\n-- café\nmap", "map", "capture `map` at Main.ef:3"),
    ],
)
async def test_an_importer_that_is_not_utf_8_stops_a_rename(editor, name, text, new, reason):
    (editor.folder / "Main.ef").write_text(text, encoding="latin-1")
    with pytest.raises(JsonRpcException, match=reason):
        await renamed(editor.open(f"‹{name} = 1", "Lib.ef"), new)


async def test_a_read_only_importer_stops_a_rename(editor):
    write_files(editor.folder, {"Main.ef": USES})
    (editor.folder / "Main.ef").chmod(0o444)
    with pytest.raises(JsonRpcException, match=r"Main\.ef cannot be edited: it is read-only"):
        await renamed(editor.open("‹size = 1", "Lib.ef"))


async def test_a_file_that_needs_no_edit_stops_nothing_and_an_unread_one_is_named(editor):
    for name, text in {"A.ef": "import Lib\n-- size é", "B.ef": "import A\nsize = 'é'"}.items():
        (editor.folder / name).write_text(text, encoding="latin-1")
    with (editor.folder / "Huge.ef").open("wb") as file:
        file.truncate(100_000_000)
    buffer = editor.open("‹size = 1", "Lib.ef")
    assert [*await renamed(buffer)] == [buffer.uri]
    (warning,) = await eventually(lambda: editor.client.messages)
    assert f"`size` was not looked for in {editor.folder / 'Huge.ef'} (" in warning.message
    assert "A.ef" not in warning.message


@pytest.fixture
def renaming(tmp_path, monkeypatch):
    """A rename has begun, and has two seconds of folders to go through before its importer."""
    write_files(tmp_path, {f"slow{n}/notes.txt": "" for n in range(40)} | {"locked/a.ef": ""})
    write_files(tmp_path, {"a/b/Main.ef": "module A.B.Main where\n" + USES})
    monkeypatch.setenv("LISTED", str(tmp_path / "listed"))
    command, uri = [sys.executable, "-I", "-c", SLOW_DISK], (tmp_path / "Lib.ef").as_uri()
    declared = {"window": {"workDoneProgress": True}}
    with Wire(command, capabilities=declared, initialize={"rootUri": tmp_path.as_uri()}) as wire:
        wire.open("size = 1", uri)
        yield wire, uri, wire.begin("textDocument/rename", at(0, 0, uri) | {"newName": "count"})


def test_a_long_search_is_finished_and_holds_nothing_up(renaming, tmp_path):
    wire, uri, request = renaming
    assert "result" in wire.request("textDocument/hover", at(0, 0, uri))
    wire.open(USES, late := (tmp_path / "Late.ef").as_uri())
    assert request not in wire.replies
    changes = wire.reply(request)["result"]["changes"]
    assert changes.keys() == {uri, late, (tmp_path / "a/b/Main.ef").as_uri()}
    assert "locked (permission denied)" in wire.await_notification("window/showMessage")["message"]


@pytest.mark.parametrize("how", ["the request", "its progress"])
def test_a_long_search_can_be_cancelled(renaming, tmp_path, how):
    wire, _, request = renaming
    if how == "the request":
        wire.notify("$/cancelRequest", {"id": request})
    else:
        wire.send(
            {"id": wire.await_message("window/workDoneProgress/create")["id"], "result": None}
        )
        token = wire.await_notification("$/progress")["token"]
        wire.notify("window/workDoneProgress/cancel", {"token": token})
    assert wire.reply(request)["error"]["code"] == -32800
    listed = tmp_path / "listed"
    listed.touch()
    before = listed.read_text()
    assert "result" in wire.request("ef/strategies", None)
    assert listed.read_text() == before


def test_a_rename_is_dropped_if_its_document_changes_meanwhile(renaming):
    wire, uri, request = renaming
    wire.open("other = 1\nsize = 1", uri)
    assert wire.reply(request)["error"]["code"] == -32801
