"""Each buffer here ends in a syntax error, which must make no difference."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from editor import changes_of

BROKEN = "\nbroken = (1 +\n"


@pytest.fixture
def opened(editor):
    return lambda source, name="main.ef": editor.open(source + BROKEN, name)


async def completions(buffer):
    return {item.label: item for item in (await buffer.ask(types.TEXT_DOCUMENT_COMPLETION)).items}


async def test_completion_offers_the_nearest_names_first_with_docs(opened):
    found = await completions(opened("-- Mine.\nfolded = 1\nf folder = fol‹"))
    assert list(found)[:3] == ["folder", "folded", "foldr"]
    assert found["folded"].documentation.value == "Mine."
    assert found["foldr"].detail == "foldr f end (x:xs)"


async def test_completion_works_in_half_typed_code(opened):
    assert "counter" in await completions(opened("f counter = (1 + cou‹"))


async def test_completion_of_snippets_imports_and_strategies(editor, opened):
    (editor.folder / "Lists.ef").write_text("")
    assert "${1:list}" in (await completions(opened("x = cas‹")))["case"].insert_text
    assert list(await completions(opened("import Li‹"))) == ["Lists"]
    assert "optimal" in await completions(opened("{-# STRATEGY ‹ #-}"))
    assert await completions(opened("x = 1 -- fol‹")) == {}
    assert await completions(opened('x = "fol‹"')) == {}


@pytest.mark.parametrize(
    ("source", "label", "active"),
    [
        ("x = foldr ‹", "foldr f end (x:xs)", 0),
        ("x = foldr (+) 0 ‹", "foldr f end (x:xs)", 2),
        ("x = foldr (+) (1 + ‹", "foldr f end (x:xs)", 1),
        ("x = map id (take 1 ‹)", "take n (x:xs)", 1),
        ("x = let add a b = a + b in add 1 ‹2", "add a b", 1),
    ],
)
async def test_signature_help(opened, source, label, active):
    found = await opened(source).ask(types.TEXT_DOCUMENT_SIGNATURE_HELP)
    assert (found.signatures[0].label, found.active_parameter) == (label, active)


async def test_definition_reaches_locals_imports_and_the_prelude(editor, opened):
    (editor.folder / "Lists.ef").write_text("\ntheirs = 1")
    local = opened("f x = let x = 1 in ‹x")
    assert (await local.ask(types.TEXT_DOCUMENT_DEFINITION)).range.start == types.Position(0, 10)
    imported = await opened("import Lists\n‹theirs").ask(types.TEXT_DOCUMENT_DEFINITION)
    assert (imported.uri, imported.range.start.line) == ((editor.folder / "Lists.ef").as_uri(), 1)
    assert (await opened("‹map").ask(types.TEXT_DOCUMENT_DEFINITION)).uri.endswith("/Prelude.ef")


async def test_references_cross_files_and_respect_scope(editor, opened):
    (editor.folder / "User.ef").write_text("import Lists\nx = size\nf size = size")
    buffer = opened("‹size = 1\ny = size", "Lists.ef")
    found = await buffer.ask(types.TEXT_DOCUMENT_REFERENCES, context={"includeDeclaration": False})
    assert [(each.uri.rsplit("/")[-1], each.range.start.line) for each in found] == [
        ("Lists.ef", 1),
        ("User.ef", 1),
    ]


async def test_highlights_tell_definitions_from_uses(opened):
    found = await opened("f ‹x = x + (\\x -> x) x").ask(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
    assert [(each.range.start.character, each.kind.name) for each in found] == [
        (2, "Write"),
        (6, "Read"),
        (20, "Read"),
    ]


async def renamed(buffer, new):
    return changes_of(await buffer.ask(types.TEXT_DOCUMENT_RENAME, newName=new))


@pytest.mark.parametrize(
    ("source", "new", "expected"),
    [
        ("f ‹x = x + (\\x -> x) 1", "y", "f y = y + (\\x -> x) 1"),
        ("f :: Int\n‹f 0 = 1\nf n = n `f` 1", "g", "g :: Int\ng 0 = 1\ng n = n `g` 1"),
        ("infixl 5 <+>\na ‹<+> b = (<+>) a b", "+++", "infixl 5 +++\na +++ b = (+++) a b"),
        ("data T = ‹A x\nf (A x) = A x", "Box", "data T = Box x\nf (Box x) = Box x"),
        (
            "‹f x = let a = case x of 1 -> 2\n                        _ -> 3\n"
            "          b = a\n      in b",
            "long",
            "long x = let a = case x of 1 -> 2\n                           _ -> 3\n"
            "             b = a\n      in b",
        ),
    ],
)
async def test_rename(opened, source, new, expected):
    buffer = opened(source)
    assert buffer.after((await renamed(buffer, new))[buffer.uri]) == expected + BROKEN


async def test_rename_reaches_files_that_are_not_open(editor, opened):
    (editor.folder / "Lists.ef").write_text("size = 1")
    (editor.folder / "Other.ef").write_text("import Lists\nsize + size")
    changes = await renamed(opened("import Lists\n‹size"), "count")
    assert {uri.rsplit("/")[-1]: len(edits) for uri, edits in changes.items()} == {
        "main.ef": 1,
        "Lists.ef": 1,
        "Other.ef": 2,
    }


@pytest.mark.parametrize(
    ("source", "new", "reason"),
    [
        ("f ‹x = \\y -> x + y", "y", "would capture `x`"),
        ("k = 1\nf ‹x = x + k", "k", "would capture `k`"),
        ("‹a = 1\nb = map id []", "map", "would capture `map`"),
        ("‹a = 1\nb = 2", "b", "twice"),
        ("‹f 0 = 1\ng 1 = 2", "g", "twice"),
        ("f ‹x = x", "Nothing", "would capture"),
        ("‹a = 1", "let", "not a valid name"),
        ("‹map", "each", "prelude"),
    ],
)
async def test_rename_refuses(opened, source, new, reason):
    with pytest.raises(JsonRpcException, match=reason):
        await renamed(opened(source), new)


async def test_document_and_workspace_symbols(editor, opened):
    (editor.folder / "Other.ef").write_text("goFar = 1")
    buffer = opened("data T = A | B\nf n = go n where go k = k\n(p, q) = (1, 2)")
    found = await buffer.ask(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    assert [(each.name, [child.name for child in each.children]) for each in found] == [
        ("T", ["A", "B"]),
        ("f", ["go"]),
        ("p", []),
        ("q", []),
        ("broken", []),
    ]
    searched = await editor.client.workspace_symbol_async(types.WorkspaceSymbolParams("gfar"))
    assert [(each.name, each.container_name) for each in searched] == [("goFar", "Other.ef")]


async def test_folding(opened):
    found = await opened("-- a\n-- b\nf n = go\n  where\n    go = n").ask(
        types.TEXT_DOCUMENT_FOLDING_RANGE
    )
    assert [(each.start_line, each.end_line) for each in found] == [(0, 1), (2, 4), (3, 4)]


async def test_a_selection_grows_by_sub_expressions(opened):
    buffer = opened("x = 1 + max (2 * ‹3) 4")
    position = buffer.target()["range"]["start"]
    (found,), texts = (
        await buffer.ask(types.TEXT_DOCUMENT_SELECTION_RANGE, positions=[position]),
        [],
    )
    while found:
        texts.append(buffer.under(found.range))
        found = found.parent
    assert texts[:6] == [
        "3",
        "2 * 3",
        "(2 * 3)",
        "max (2 * 3)",
        "max (2 * 3) 4",
        "1 + max (2 * 3) 4",
    ]


async def test_semantic_tokens(opened):
    buffer = opened('a = "😀"; f x =\n  map Just [x + k] where k = a')
    data = (await buffer.ask(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL)).data
    names = ["function", "variable", "parameter", "enumMember", "operator"]
    line = start = 0
    found = []
    for down, right, length, kind, _ in zip(*[iter(data)] * 5, strict=True):
        line, start = line + down, right + start * (not down)
        text = buffer.under(
            types.Range(types.Position(line, start), types.Position(line, start + length))
        )
        found.append(f"{text}:{names[kind]}")
    expected = (
        "a:variable f:function x:parameter map:function Just:enumMember x:parameter +:operator"
    )
    assert found[:7] == expected.split()


@pytest.mark.parametrize(
    ("source", "title", "expected"),
    [
        ("x = len‹ght []", "Change to `length`", "x = length []"),
        ("x = 6 ‹/ 2", "Change to `div`", "x = 6 `div` 2"),
        ("‹1 + 1", "Add a `-- =>`", "1 + 1  -- => 2"),
        ("‹1 + 1 -- note", "Add a `-- =>`", "1 + 1 -- note\n-- => 2"),
        ("1 + 1\n-- => ‹3", "Update the `-- =>`", "1 + 1\n-- => 2"),
        ("‹head [] -- => 1", "Update the", "head [] -- => error: `head` of the empty list"),
    ],
)
async def test_quick_fix(opened, source, title, expected):
    assert await opened(source).text_after(title) == expected + BROKEN


async def test_matching_a_name_of_one_repeated_letter_does_not_hang(editor):
    buffer = editor.open(f"{'a' * 80} = 1\n{'a' * 40}z‹")
    assert not (await buffer.ask(types.TEXT_DOCUMENT_COMPLETION)).items
    params = types.WorkspaceSymbolParams("a" * 40 + "z")
    assert not await editor.request(types.WORKSPACE_SYMBOL, params)
