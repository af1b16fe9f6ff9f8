"""A client gets what it has declared, and nothing else."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from editor import eventually, start_editor
from efserver.wire import markdown
from wire import Wire, at

SOURCE = "-- Twice *that*, as `x + x`.\ndouble x = x + x\ndouble 21\n"
DOC = "Twice *that*, as x + x."
PROOF = "proof same x: x <~> x\n  <~> {"
WHOLE = at(0, 0) | {"range": {"start": at(0, 0)["position"], "end": at(99, 0)["position"]}}
NO_CONTEXT = {"context": {"diagnostics": []}}
ONLY_APPLIES = types.ClientCapabilities(types.WorkspaceClientCapabilities(apply_edit=True))


def result(wire, method, params):
    return wire.request(f"textDocument/{method}", params)["result"]


def declaring(formats):
    documented = {"documentationFormat": formats}
    return {
        "textDocument": {
            "hover": {"contentFormat": formats},
            "completion": {"completionItem": documented},
            "signatureHelp": {"signatureInformation": documented},
        }
    }


@pytest.mark.parametrize(
    ("capabilities", "kind"),
    [
        ({}, "plaintext"),
        (declaring(["plaintext", "markdown"]), "plaintext"),
        (declaring(["asciidoc", "markdown"]), "markdown"),
    ],
)
def test_markdown_goes_only_to_a_client_that_prefers_it(capabilities, kind):
    with Wire(capabilities=capabilities) as wire:
        wire.open(SOURCE + PROOF)
        wire.await_notification("ef/status", lambda status: not status["pending"])
        documented = [
            result(wire, "hover", at(2, 0))["contents"],
            result(wire, "completion", at(2, 6))["items"][0]["documentation"],
            result(wire, "signatureHelp", at(2, 7))["signatures"][0]["documentation"],
        ]
        others = [
            result(wire, "inlayHint", WHOLE)[0]["tooltip"],
            result(wire, "hover", at(3, 17))["contents"],
            result(wire, "completion", at(4, 7))["items"][0]["documentation"],
        ]
    for each in documented + others:
        assert (each["kind"], "`" in each["value"]) == (kind, kind == "markdown")
    assert all((DOC in each["value"]) == (kind == "plaintext") for each in documented)


@pytest.mark.parametrize("text", ["a ** b", "\\x -> `f` x", "```\n---\n\n**", "`", "a\\", "``a"])
def test_plain_text_keeps_all_that_the_user_wrote(text):
    line = " ".join(text.splitlines())
    written = f"{markdown.block(text)}\n\n---\n\n**Bold** {markdown.code(text)}."
    assert markdown.as_plain_text(written) == f"{text}\n\nBold {line}."
    words = line.replace("`", "").strip()
    assert markdown.as_plain_text(markdown.prose(words)).split() == words.split()


def test_symbols_are_flat_and_of_the_first_kinds_unless_more_is_declared():
    with Wire() as wire:
        wire.open("data T = Leaf\nf x = g where g = x\nf Le")
        symbols = result(wire, "documentSymbol", at(0, 0))
        searched = wire.request("workspace/symbol", {"query": "Leaf"})["result"]
        items = result(wire, "completion", at(2, 4))["items"]
    assert [(each["name"], each.get("containerName")) for each in symbols] == [
        ("T", None),
        ("Leaf", "T"),
        ("f", None),
        ("g", "f"),
        ("f Le", None),
    ]
    assert all("location" in each and "children" not in each for each in symbols)
    assert searched[0]["name"] == "Leaf"
    assert "Leaf" in [each["label"] for each in items]
    assert max(each["kind"] for each in symbols + searched + items) <= 18
    assert not any("labelDetails" in each for each in items)


async def test_diagnostics_have_tags_and_related_places_only_if_declared(editor):
    async def extras(client):
        found = await client.open("f x = y where { y = head x; z = 1 }\nf []").diagnostics(2)
        return [bool(each.tags or each.related_information) for each in found]

    assert await extras(editor) == [True, True]
    async with start_editor(editor.folder, capabilities=types.ClientCapabilities()) as bare:
        assert await extras(bare) == [False, False]


async def test_without_action_literals_a_fix_is_a_command(tmp_path):
    async with start_editor(tmp_path, capabilities=ONLY_APPLIES) as editor:
        buffer = editor.open("‹lenght []")
        actions = await buffer.actions()
        assert {type(each) for each in actions.values()} == {types.Command}
        fix = actions["Change to `length`"]
        await editor.command(fix.command, *fix.arguments)
        assert buffer.after(editor.applied_edits.pop().changes[buffer.uri]) == "length []"
        buffer.edit("lenght [1]")
        with pytest.raises(JsonRpcException, match="has changed"):
            await editor.command(fix.command, *fix.arguments)
        assert editor.applied_edits == []


def test_a_client_without_apply_edit_is_neither_offered_nor_sent_one():
    def run(name, **more):
        asked = {"command": f"ef.server.{name}", "arguments": [at(1, 0) | more]}
        return wire.request("workspace/executeCommand", asked)

    with Wire() as wire:
        assert wire.capabilities["codeActionProvider"] is True
        wire.open("lenght []\n1 + 1")
        assert result(wire, "codeAction", at(0, 0) | NO_CONTEXT) == []
        titles = [each["title"] for each in result(wire, "codeAction", at(1, 0) | NO_CONTEXT)]
        assert "Evaluate this query" in titles
        assert not any(each.startswith("Add") for each in titles)
        assert "does not take edits" in run("setStrategy", strategy="full")["error"]["message"]
        assert "does not take edits" in run("addResidual")["result"]["text"]
        assert "workspace/applyEdit" not in [each["method"] for each in wire.notifications]


@pytest.mark.parametrize(
    ("method", "source", "wanted"),
    [
        ("inlayHint", "6 * 7", "⇒ 42"),
        ("inlayHint", "proof same x: x <~> x", "∎ proved"),
        ("codeLens", "(\\x -> x) 7", "1 β"),
    ],
)
def test_a_client_that_cannot_be_refreshed_waits_for_what_is_pending(method, source, wanted):
    with Wire() as wire:
        # With the workers started, the result is sure to come within the wait.
        wire.open("1\nproof same y: y <~> y", "untitled:first")
        while "∎" not in str(
            result(wire, "inlayHint", WHOLE | {"textDocument": {"uri": "untitled:first"}})
        ):
            pass
        wire.open(source)
        assert wanted in str(result(wire, method, WHOLE))


def test_the_wait_for_a_hint_ends_and_holds_nothing_up():
    with Wire(options={"background": {"timeout": 600}}) as wire:
        wire.open("6 * 7\nlength [1 ..]")
        assert wire.evaluate()["value"] == "42"
        wire.await_notification("ef/status", lambda status: status["pending"] == 1)
        hints = wire.begin("textDocument/inlayHint", WHOLE)
        assert "result" in wire.request("ef/strategies", None)
        assert hints not in wire.replies
        assert [each["label"][:4] for each in wire.reply(hints)["result"]] == ["⇒ 42"]


async def test_tokens_are_refreshed_when_an_import_changes_them(editor):
    async def tokens():
        params = types.SemanticTokensParams(buffer.identifier)
        return (await editor.client.text_document_semantic_tokens_full_async(params)).data

    library, buffer = editor.open("thing = 1", "Lib.ef"), editor.open("import Lib\n‹thing")
    before = await tokens()
    library.edit("thing = 2")
    await buffer.hover_showing("⇒ 2")
    assert editor.token_refreshes == 0
    library.edit("thing x = x")
    await eventually(lambda: editor.token_refreshes == 1)
    assert await tokens() != before
