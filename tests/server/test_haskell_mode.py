"""The editor's features in Haskell mode, and on the way into it."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from editor import changes_of
from programs import HASKELL

PERSON = "data Person = Person { name :: String, age :: Int }\n"


async def offered(buffer):
    return {item.label: item for item in (await buffer.ask(types.TEXT_DOCUMENT_COMPLETION)).items}


async def test_completion_knows_the_modules_and_their_names(editor):
    assert {"List", "Char"} <= (await offered(editor.open(HASKELL + "import Data.‹"))).keys()
    assert "Data.List" not in await offered(editor.open("import Da‹"))
    listed = await offered(editor.open(HASKELL + "import Data.Maybe (fromJust, ‹"))
    assert "mapMaybe" in listed
    assert "map" not in listed
    qualified = await offered(editor.open(HASKELL + "import qualified Data.Char as C\nC.isAl‹"))
    assert "isAlpha" in qualified
    assert "Haskell2010" in await offered(editor.open("{-# LANGUAGE ‹ #-}"))


async def test_completing_a_library_name_imports_it(editor):
    buffer = editor.open(HASKELL + "x = sortO‹")
    edits = (await offered(buffer))["sortOn"].additional_text_edits
    assert buffer.after(edits) == HASKELL + "import Data.List\nx = sortO"


@pytest.mark.parametrize("source", ["x = ‹'a'", "x = ‹show 1", 'x = length ‹"a"', "f ‹0 = 1"])
async def test_a_quick_fix_switches_to_haskell_mode(editor, source):
    fixed = await editor.open(source).text_after("Switch this file")
    assert fixed == HASKELL + source.replace("‹", "")
    assert await editor.open(fixed, "fixed.ef").diagnostics(0) == []


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("module M where\n", "module M where\nimport Data.List\n"),
        ("import Data.List (nub)\n", "import Data.List (nub, sort)\n"),
    ],
)
async def test_a_quick_fix_adds_an_import(editor, before, after):
    fixed = await editor.open(f"{before}x = ‹sort []", "M.hs").text_after("Import `sort`")
    assert fixed == f"{after}x = sort []"


async def test_rename_knows_record_fields_lists_and_qualifiers(editor):
    user = "import qualified P as Q (age)\nf p = p { Q.age = Q.age p }\n"
    (editor.folder / "User.hs").write_text(user)
    source = f"module P (Person(Person), ‹age) where\n{PERSON}f Person {{ age = age }} = age\n"
    buffer = editor.open(source, "P.hs")
    changes = changes_of(await buffer.ask(types.TEXT_DOCUMENT_RENAME, newName="years"))
    assert buffer.after(changes[buffer.uri]) == (
        "module P (Person(Person), years) where\n"
        + PERSON.replace("age", "years")
        + "f Person { years = age } = age\n"
    )
    other = editor.open(user, "User.hs")
    assert other.after(changes[other.uri]) == user.replace("age", "years")


async def test_rename_keeps_haskells_rule_for_capitals_and_the_layout_of_do(editor):
    buffer = editor.open(HASKELL + "‹go = do print 1\n        print 2\n")
    with pytest.raises(JsonRpcException, match="capital"):
        await buffer.ask(types.TEXT_DOCUMENT_RENAME, newName="Go")
    changes = changes_of(await buffer.ask(types.TEXT_DOCUMENT_RENAME, newName="main"))
    assert buffer.after(changes[buffer.uri]) == HASKELL + "main = do print 1\n          print 2\n"


async def test_definition_reaches_fields_and_library_modules(editor):
    field = await editor.open(f"{HASKELL}{PERSON}‹age").ask(types.TEXT_DOCUMENT_DEFINITION)
    assert field.range.start == types.Position(1, PERSON.index("age"))
    for source in "import ‹Data.List", "import Data.List\n‹sort":
        found = await editor.open(HASKELL + source).ask(types.TEXT_DOCUMENT_DEFINITION)
        assert found.uri.endswith("/Data/List.ef")


async def test_the_outline_has_a_records_fields(editor):
    buffer = editor.open(HASKELL + PERSON)
    params = types.DocumentSymbolParams(types.TextDocumentIdentifier(buffer.uri))
    (data,) = await editor.client.text_document_document_symbol_async(params)
    assert [each.name for each in data.children[0].children] == ["name", "age"]


async def test_hover_gives_the_signature_and_what_an_action_writes(editor):
    buffer = editor.open(HASKELL + 'main = ‹putStrLn "a" >> print 1')
    assert "putStrLn :: String -> IO ()" in await buffer.hover_showing("```text\na\n1\n```")
    assert (await buffer.hints(1))[0].startswith("⇒ a ⏎ 1 ·")


async def test_hover_gives_a_fields_type(editor):
    source = "data P = P { at, to :: (Int, Int), ok :: Bool }\nf p = ‹at p"
    assert "at :: (Int, Int)\n" in await editor.open(HASKELL + source).hover_showing("field of P")


async def test_hover_says_why_a_tuple_prints_as_a_list(editor):
    assert "prints as a list" in await editor.open("‹splitAt 1 [1, 2]").hover_showing("[[1],2]")
    assert "prints as" not in await editor.open("‹[(1, 2)]", "b.ef").hover_showing("[(1,2)]")


async def test_adding_the_pragma_evaluates_again(editor):
    buffer = editor.open("‹(1, [2])")
    await buffer.hover_showing("⇒ [1,2]")
    buffer.edit(HASKELL + "‹(1, [2])")
    await buffer.hover_showing("⇒ (1,[2])")
