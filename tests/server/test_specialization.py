import asyncio

import pytest
from lsprotocol import types

from editor import eventually

POWER = "power n x = if n == 0 then 1 else x * power (n - 1) x\n"
UPTO = "upto n x = if n == 1000 then 0 else if x == n then n else upto (n + 1) x\n"
HASKELL = "{-# LANGUAGE Haskell2010 #-}\n"
SLOW = "spin n = if n < 0 then 0 else spin (n + 1)\n‹\\x -> if x then 1 else spin 0›\n"
SQUARE = "-- The residual of `power 2`.\npower_2 x = x * (x * 1)\n"


async def add(editor, buffer):
    command = await buffer.action("Add the residual of")
    return await editor.command(command.command, command.arguments[0])


async def text_with_residual(editor, source):
    buffer = editor.open(source)
    result = await add(editor, buffer)
    assert result["name"], result["text"]
    (change,) = editor.applied_edits[-1].document_changes
    assert change.text_document.version == buffer.version
    return buffer.after(change.edits)


async def test_a_residual_says_where_it_stopped(editor):
    buffer = editor.open(UPTO + "‹upto 0›")
    result = await editor.request("ef/specialize", buffer.target(unfold=3))
    (stop,) = result["stops"]
    assert "unfolded 3 times" in result["message"]
    assert "`ef specialize` with a larger `--unfold`" in stop["message"]
    assert stop["location"]["range"]["start"] == {"line": 0, "character": 58}
    text = (await editor.command("ef.server.specialize", buffer.target()))["text"]
    assert text.startswith("-- Specializing stopped short at main.ef:1:59: `upto` was")


async def test_a_query_shows_where_specialize_stopped_even_after_an_edit(editor):
    source = UPTO + "specialize (upto 0) ‹500\nspecialize (upto 0) 7\n"
    buffer = editor.open(source)
    await buffer.hints(2)
    for line in (1, 3):
        (note,) = await buffer.diagnostics(1)
        assert note.severity == types.DiagnosticSeverity.Information
        assert buffer.under(note.range) == "upto (n + 1) x"
        hover = await buffer.hover_showing("Betas specializing")
        assert f"Specializing stopped short at main.ef:{line}:59" in hover
        assert "stopped short" in (await buffer.hints_now())[0].tooltip.value
        buffer.edit("\n\n" + source)


async def test_a_stop_in_another_file_is_shown_on_the_query(editor):
    (editor.folder / "Upto.ef").write_text(UPTO)
    buffer = editor.open("import Upto\nspecialize (upto 0) 5\n")
    (note,) = await buffer.diagnostics(1)
    assert buffer.under(note.range) == "specialize (upto 0) 5"
    assert note.related_information[0].location.uri.endswith("/Upto.ef")


@pytest.mark.parametrize(
    "definition",
    [
        "‹cube› = power 3",
        "cube = ‹power 3›",
        "‹cube y = power 3 y",
        "cube y = 0 + ‹power 3 y›",
        "cube y = f 0 y where f a b = ‹power 3 (b - a)›",
    ],
)
async def test_the_files_calls_are_counted_before_and_after(editor, definition):
    buffer = editor.open(f"{POWER}{definition}\ncube 2\npower 2 2\n")
    result = await editor.command("ef.server.specialize", buffer.target())
    (call,) = result["calls"]
    before, after = call["before"]["beta"], call["after"]["beta"]
    assert after < before
    assert f"--   cube 2: {before} β before, {after} β after\n" in result["text"]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("‹power 2\n", f"power 2\n\n{SQUARE}"),
        ("‹power 2› 3\n-- => 9\n1\n", f"power 2 3\n-- => 9\n\n{SQUARE}\n1\n"),
        ("‹power 2› {- a\nb -}\n", f"power 2 {{- a\nb -}}\n\n{SQUARE}"),
        (
            "f y = 1 + ‹power 2 y›\n  where z = 1",
            "f y = 1 + power 2 y\n  where z = 1\n\n"
            "-- The residual of `power 2 y`.\npower_2 y = y * (y * 1)",
        ),
    ],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
async def test_a_residual_is_added_after_its_item(editor, source, expected, ending):
    text = await text_with_residual(editor, (POWER + source).replace("\n", ending))
    assert text == (POWER + expected).replace("\n", ending)


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("power_2 = 0\n‹power 2›", "power_2'"),
        ("‹square = power 2", "square'"),
        ("‹power (1 + 1)›", "power'"),
        ("‹\\x -> power 2 x›", "residual"),
    ],
)
async def test_the_name_is_fresh(editor, source, name):
    text = await text_with_residual(editor, POWER + source)
    assert text.endswith(f"\n{name} x = x * (x * 1)")


async def test_a_recursive_residual_runs_in_haskell_mode(editor):
    lines = [
        "data Tree = Leaf | Node Tree Int Tree",
        "total :: Int -> Tree -> Int",
        "total _ Leaf = 0",
        "total k (Node l v r) = total k l + k * k * v + total k r",
        "main = print (‹total 3› Leaf)",
    ]
    source = HASKELL + "module Main where\n" + "".join(f"  {line}\n" for line in lines)
    text = await text_with_residual(editor, source)
    buffer = editor.open(text + "  ‹total_3 (Node Leaf 2 (Node Leaf 1 Leaf))›\n", "after.ef")
    assert (await editor.request("ef/evaluate", buffer.target()))["value"] == "27"


async def test_nothing_is_added_after_a_limit(editor):
    editor.configure(evaluate={"timeout": 0.05})
    result = await add(editor, editor.open(SLOW))
    assert result["text"] == "The residual was not added: time limit of 0.05 s reached."
    assert not editor.applied_edits


async def test_nothing_is_added_to_a_file_that_has_changed(editor):
    buffer = editor.open(SLOW)
    adding = asyncio.ensure_future(editor.command("ef.server.addResidual", buffer.target()))
    await eventually(lambda: editor.client.progress_reports)
    buffer.edit("\n" + SLOW)
    assert "has changed" in (await adding)["text"]
    stale = await editor.command("ef.server.addResidual", buffer.target(version=1))
    assert "has changed" in stale["text"]
    assert not editor.applied_edits


@pytest.mark.parametrize("heading", ["", HASKELL])
@pytest.mark.parametrize("name", ["specialize", "residualize"])
async def test_the_annotations_are_documented_and_completed(editor, heading, name):
    buffer = editor.open(f"{heading}f x = {name[:4]}‹{name[4:]} x")
    assert "The value of" in await buffer.hover()
    assert name in [each.label for each in (await buffer.ask(types.TEXT_DOCUMENT_COMPLETION)).items]
