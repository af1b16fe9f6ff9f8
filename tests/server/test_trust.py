"""A stranger's folder runs nothing but Ef, and its text stays text."""

import os

import pytest
from markdown_it import MarkdownIt

import efcore

HOSTILE = "[a](command:x) <img src=x> ![b](c) <https://example.com> www.example.com ``` ` <b>"


def markup_in(markdown):
    blocks = MarkdownIt().parse(markdown)
    kinds = {token.type for block in blocks for token in [block, *(block.children or [])]}
    return kinds & {"link_open", "image", "html_inline", "html_block"}


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        (f"-- {HOSTILE}\n‹f x = x", "img"),
        (f"{{- ```\n{HOSTILE}\n\n<div>\n-}}\n‹f x = x", "img"),
        (f'‹k = "{HOSTILE}"', "Betas"),
        (f'‹error "\\n\\n{HOSTILE}"', "Betas"),
        (f'‹f "{HOSTILE[:26]}" = 1', "img"),
    ],
)
async def test_strings_and_comments_put_no_link_or_html_into_a_hover(editor, source, shown):
    assert markup_in(HOSTILE)
    assert not markup_in(await editor.open(source).hover_showing(shown))


async def test_a_huge_comment_is_cut_short_in_a_hover(editor):
    text = await editor.open(f"-- {'x' * 1_000_000}\n‹f x = x").hover()
    assert "xxx…" in text
    assert len(text) < 3000


def test_an_import_that_links_to_another_kind_of_file_is_not_read(tmp_path):
    (tmp_path / "secret.txt").write_text("password = 42")
    (tmp_path / "Lib.ef").symlink_to(tmp_path / "secret.txt")
    result = efcore.evaluate("password", "import Lib", folder=str(tmp_path))
    assert result.status == "error"
    (message,) = efcore.check("import Lib", folder=str(tmp_path))
    assert ".ef" in message.text


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_an_import_that_is_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "Lib.ef")
    (message,) = efcore.check("import Lib", folder=str(tmp_path))
    assert "not a regular file" in message.text
