"""Every edit carries a version, and goes only to what can be written."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

LEAK = "go a n = if n == 0 then a else go (a + n) (n - 1)\n"


def versions(edit):
    assert edit.changes is None
    named = [each.text_document for each in edit.document_changes]
    return {each.uri.rsplit("/")[-1]: each.version for each in named}


async def rename(buffer, new="other"):
    return await buffer.ask(types.TEXT_DOCUMENT_RENAME, newName=new)


async def test_every_kind_of_edit_names_its_version(editor):
    (editor.folder / "Lib.ef").write_text(LEAK)
    buffer = editor.open("")
    buffer.edit("import Lib\n‹go 0 100")
    assert versions(await rename(buffer)) == {"main.ef": 2, "Lib.ef": None}
    assert versions((await buffer.action("Add a `--")).edit) == {"main.ef": 2}
    await editor.command("ef.server.setStrategy", buffer.target(strategy="full"))
    assert versions(editor.applied_edits.pop()) == {"main.ef": 2}
    buffer.edit(LEAK + "‹go 0 100")
    await editor.request("ef/space", buffer.target())
    assert versions((await buffer.action("Put a bang")).edit) == {"main.ef": 3}
    buffer.edit("proof ‹same x: x <~> x")
    assert versions(await rename(buffer)) == {"main.ef": 4}


async def test_a_rename_leaves_an_old_revision_of_an_importer_alone(editor):
    library = editor.open("‹size = 1", "Lib.ef")
    editor.open("import Lib\nsize", uri="git:/main.ef?HEAD")
    editor.open("import Lib\nsize", uri="untitled:/draft")
    assert versions(await rename(library)) == {"Lib.ef": 1, "draft": 1}


@pytest.mark.parametrize("reason", ["not a file", "read-only"])
async def test_what_cannot_be_written_gets_no_edit(editor, reason):
    path = editor.folder / "main.ef"
    path.touch(0o444)
    uri = path.as_uri() if reason == "read-only" else "git:/main.ef?HEAD"
    buffer = editor.open("size = 1\n‹size + 1", uri=uri)
    await buffer.hints(2)
    titles = await buffer.actions()
    assert "Evaluate this query" in titles
    assert not any(each.startswith("Add") for each in titles)
    with pytest.raises(JsonRpcException, match=reason):
        await rename(buffer)
    with pytest.raises(JsonRpcException, match=reason):
        await editor.command("ef.server.setStrategy", buffer.target(strategy="full"))
    assert reason in (await editor.command("ef.server.addResidual", buffer.target()))["text"]
    assert editor.applied_edits == []
