import pytest
from lsprotocol import types

from editor import eventually, start_editor

MAIN = "import Lib.Values\nanswer"


async def shows(buffer, value):
    async def settled():
        return [hint.label.split()[1] for hint in await buffer.hints_now()] == [value]

    return await eventually(settled)


@pytest.fixture(params=["the client's watcher", "watchdog"])
async def watched(request, tmp_path):
    """An editor, and a function that reports a change as that editor would."""
    by_client = request.param != "watchdog"
    async with start_editor(
        tmp_path, capabilities=None if by_client else types.ClientCapabilities()
    ) as editor:
        if by_client:
            await eventually(lambda: "didChangeWatchedFiles" in str(editor.registrations))

        def report(*paths):
            events = [
                types.FileEvent(path.as_uri(), types.FileChangeType.Changed) for path in paths
            ]
            if by_client:
                editor.client.workspace_did_change_watched_files(
                    types.DidChangeWatchedFilesParams(events)
                )

        yield editor, report


async def test_an_import_is_followed_through_its_whole_life(watched):
    editor, report = watched
    library = editor.folder / "Lib" / "Values.ef"
    buffer = editor.open(MAIN)
    assert "cannot read Lib/Values.ef" in (await buffer.diagnostics(2))[0].message

    library.parent.mkdir()
    library.write_text("answer = 1")
    report(library)
    await buffer.diagnostics(0)
    assert await shows(buffer, "1")

    library.write_text("answer = 2")
    report(library)
    assert await shows(buffer, "2")

    draft = library.with_suffix(".tmp")
    draft.write_text("answer = 3")
    draft.replace(library)
    report(library)
    assert await shows(buffer, "3")

    library.parent.rename(editor.folder / "Moved")
    report(library.parent)
    await buffer.diagnostics(2)

    (editor.folder / "Moved").rename(library.parent)
    report(library.parent)
    assert await shows(buffer, "3")

    library.unlink()
    report(library)
    await buffer.diagnostics(2)


async def test_unsaved_text_overrides_the_disk_until_it_is_closed(editor):
    (editor.folder / "Values.ef").write_text("answer = 1")
    buffer = editor.open("import Values\nanswer")
    assert await shows(buffer, "1")
    library = editor.open("answer = 2", "Values.ef")
    assert await shows(buffer, "2")
    library.close()
    assert await shows(buffer, "1")


async def test_an_import_cycle_is_a_diagnostic_in_both_files(editor):
    buffers = [editor.open(f"import {other}", f"{name}.ef") for name, other in ("AB", "BA")]
    for buffer in buffers:
        assert await eventually(
            lambda b=buffer: "cycle" in str(editor.client.diagnostics.get(b.uri))
        )


async def test_an_error_in_an_import_is_shown_on_the_import(editor):
    (editor.folder / "Values.ef").write_text("bad = (")
    (found,) = await editor.open("import Values").diagnostics(1)
    assert found.message.startswith("Values.ef has an error")
