from editor import changes_of

LEAK = "go a n = if n == 0 then a else go (a + n) (n - 1)\n"


async def cures(buffer):
    return [each for title, each in (await buffer.actions()).items() if "the peak falls" in title]


async def test_a_cure_that_worked_is_a_quick_fix_until_the_program_changes(editor):
    buffer = editor.open(LEAK + "‹go 0 100")
    assert await cures(buffer) == []
    (finding,) = (await editor.request("ef/space", buffer.target()))["space"]["findings"]
    fix = finding["fix"]
    (action,) = await cures(buffer)
    assert action.title == fix["action"]
    assert f"{fix['peakBefore']} nodes to {fix['peakAfter']}" in action.title
    assert action.kind == "quickfix"
    edits = changes_of(action.edit)[buffer.uri]
    assert buffer.after(edits) == LEAK.replace("go a", "go !a") + "go 0 100"
    buffer.edit(LEAK + "‹go 0 101")
    assert await cures(buffer) == []


async def test_a_cure_may_lie_in_an_imported_file(editor):
    library = editor.open("‹" + LEAK, "Loop.ef")
    (editor.folder / "Loop.ef").write_text(LEAK, encoding="utf-8")
    buffer = editor.open("import Loop\n1 + ‹go 0 100›")
    await editor.request("ef/space", buffer.target())
    (action,) = await cures(library)
    assert library.after(changes_of(action.edit)[library.uri]) == LEAK.replace("go a", "go !a")
    buffer.edit("import Loop\n1 + ‹go 0 5›")
    assert await cures(library) == []
