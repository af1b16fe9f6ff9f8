import re

import pytest
from lsprotocol import types

from efcore.frontend.loading.session import Session

PLACEHOLDER = re.compile(r"\$\{\d(?::([^}]*)|\|([^,|]*)[^}]*)?\}")


def expanded(body):
    text = PLACEHOLDER.sub(lambda found: found.group(1) or found.group(2) or "", body)
    return text.replace("\\\\", "\\").replace("\t", "  ")


@pytest.mark.parametrize("haskell", [False, True])
async def test_a_snippet_lacks_only_the_names_that_are_to_be_filled_in(editor, haskell):
    found = await editor.open("").ask(types.TEXT_DOCUMENT_COMPLETION)
    snippets = {
        each.label: expanded(each.insert_text)
        for each in found.items
        if each.kind == types.CompletionItemKind.Snippet
    }
    assert {"guards", "case", "data", "proof", "strategy"} <= snippets.keys()
    snippets["where"] = "f = name " + snippets["where"]
    for name, text in snippets.items():
        errors = Session(name, text, haskell=haskell).module.errors
        assert [each.message for each in errors if each.code != "unbound"] == [], text
