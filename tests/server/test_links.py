"""Files that are reached through links, or spelt in another case."""

import builtins
import os

import pytest
from lsprotocol import types

from editor import changes_of, eventually, start_editor
from efcore.frontend.source import canonical
from efserver.debugging.arguments import Arguments
from efserver.debugging.sources import Sources
from efserver.server import EfServer
from programs import write_files


async def shows(buffer, value):
    async def settled():
        return [hint.label.split()[1] for hint in await buffer.hints_now()] == [value]

    return await eventually(settled)


@pytest.fixture
def twins(editor):
    """One file in two buffers, the first opened through a link."""
    write_files(editor.folder, {"real/Lib.ef": "size = 0", "real/One.ef": "one = 1"})
    (editor.folder / "link").symlink_to("real", target_is_directory=True)
    return (
        editor.open("import One\n‹size = one + 10", "link/Lib.ef"),
        editor.open("import One\n\n‹size = one + 20", "real/Lib.ef"),
    )


async def test_each_buffer_of_a_file_is_its_own(editor, twins):
    first, second = twins
    assert await shows(first, "11")
    assert await shows(second, "21")
    second.edit("oops")
    await second.diagnostics(1)
    assert await first.diagnostics(0) == []
    first.close()
    second.edit("2")
    assert await shows(second, "2")
    assert await shows(editor.open("3", "link/Lib.ef"), "3")
    assert await shows(second, "2")


async def test_imports_see_the_buffer_that_was_edited_last(editor, twins):
    first, second = twins
    main = editor.open("import Lib\nsize", "real/main.ef")
    assert await shows(main, "11")
    second.edit("size = 22")
    assert await shows(main, "22")
    first.edit("size = 12")
    assert await shows(main, "12")
    first.close()
    assert await shows(main, "22")
    second.close()
    assert await shows(main, "0")


@pytest.mark.parametrize("which", [0, 1])
async def test_rename_and_references_stay_in_their_buffer_and_reach_importers(editor, twins, which):
    buffer, main = twins[which], editor.open("import Lib\nsize", "real/main.ef")
    context = {"includeDeclaration": True}
    found = await buffer.ask(types.TEXT_DOCUMENT_REFERENCES, context=context)
    assert [each.uri for each in found] == [buffer.uri, main.uri]
    changes = changes_of(await buffer.ask(types.TEXT_DOCUMENT_RENAME, newName="count"))
    assert changes.keys() == {buffer.uri, main.uri}
    assert buffer.after(changes[buffer.uri]) == buffer.text.replace("size", "count")


@pytest.mark.parametrize(
    ("opened", "imported", "expected"),
    [
        ("main.ef", "Vendor.Lib", "Vendor/Lib.ef"),
        ("main.ef", "Vendor.Deep.Lib", "Vendor/Deep/Lib.ef"),
        ("main.ef", "Alias", "Alias.ef"),
        ("Vendor/main.ef", "Lib", "Vendor/Lib.ef"),
        ("short/main.ef", "Lib", "short/Lib.ef"),
        ("long/main.ef", "Lib", "long/Lib.ef"),
    ],
)
async def test_a_place_keeps_the_path_that_the_user_sees(tmp_path, opened, imported, expected):
    names = ("out/Lib.ef", "far/Lib.ef", "lone/Lib.ef", "real/long/Lib.ef")
    write_files(tmp_path, dict.fromkeys(names, "size = 1"))
    links = {"ws": "real", "real/Vendor": "out", "out/Deep": "far", "real/short": "real/long"}
    for link, target in (links | {"real/Alias.ef": "lone/Lib.ef"}).items():
        (tmp_path / link).symlink_to(tmp_path / target)
    async with start_editor(tmp_path / "ws") as editor:
        editor.open("import Lib\nsize", "short/other.ef")
        buffer, wanted = editor.open(f"import {imported}\n‹size", opened), editor.folder / expected
        assert (await buffer.ask(types.TEXT_DOCUMENT_DEFINITION)).uri == wanted.as_uri()
        edit = await buffer.ask(types.TEXT_DOCUMENT_RENAME, newName="count")
        assert wanted.as_uri() in changes_of(edit)


def test_the_debugger_keeps_the_link_to_an_imported_file_too(tmp_path):
    write_files(tmp_path, {"real/Lib.ef": ""})
    (tmp_path / "link").symlink_to("real", target_is_directory=True)
    sources, library = Sources(Arguments({})), str(tmp_path / "link" / "Lib.ef")
    sources.key(str(tmp_path / "link" / "main.ef"))
    assert sources.path(canonical(library)) == library


@pytest.fixture(params=["macOS", "Windows"])
def caseless(request, tmp_path, monkeypatch):
    """A folder in which case is ignored, as it is by that system's Python."""
    top, listdir = str(tmp_path), os.listdir

    def stored(path):
        if not isinstance(path, str) or not path.lower().startswith(top.lower()):
            return path
        found = top
        for name in path[len(top) :].split(os.sep)[1:]:
            names = listdir(found) if os.access(found + os.sep, os.X_OK) else []
            found += os.sep + next((each for each in names if each.lower() == name.lower()), name)
        return found

    def ignoring_case(call):
        return lambda path, *more, **named: call(stored(path), *more, **named)

    write_files(tmp_path, {"Sub/Lib.ef": "size = 1"})
    for owner, name in ((os, "stat"), (os, "lstat"), (os, "listdir"), (builtins, "open")):
        monkeypatch.setattr(owner, name, ignoring_case(getattr(owner, name)))
    if request.param == "Windows":
        monkeypatch.setattr(
            os.path,
            "normcase",
            lambda p: top + p[len(top) :].lower() if p.startswith(top) else p.lower(),
        )
    return tmp_path


async def test_a_file_has_one_key_and_its_own_name_however_an_import_spells_it(caseless):
    server, main, library = EfServer(), caseless / "Main.ef", caseless / "Sub" / "Lib.ef"
    documents = server.documents
    documents.update(main.as_uri(), 1, "import sub.lib\nsize")
    modules, module = server.modules(main.as_uri())
    key = module.symbols["size"].key.module
    assert key == documents.key_of(library.as_uri())
    assert (documents.uri_of(key), modules[key].name) == (library.as_uri(), "Lib.ef")
