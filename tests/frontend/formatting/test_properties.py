"""Formatting keeps the tree and the comments, is idempotent, and needs no safety net for that."""

import dataclasses
import os
import re
from pathlib import Path
from random import Random

import pytest

import efcore.library
from efcore.frontend.analysis.outline import Outline
from efcore.frontend.formatting import document
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import Dialect
from efcore.frontend.syntax.items import split_items
from efcore.frontend.syntax.lexer import tokenize
from efcore.frontend.syntax.parser import parse_item
from formatted import formatted, formatting
from generators import typed_program
from haskell_programs import Generator
from programs import SAMPLES
from reference import source
from untidy import untidy_program

SEEDS = range(int(os.environ.get("EF_FUZZ_SEEDS", "12")))
FILES = sorted([*SAMPLES.glob("*.ef"), *Path(efcore.library.__file__).parent.rglob("*.ef")])
LINE_ENDING = re.compile(r"\r\n|\r|\n")


@pytest.fixture(autouse=True)
def without_the_safety_net(monkeypatch):
    monkeypatch.setattr(document, "says_the_same", lambda *_: True)


def shape(value):
    if isinstance(value, list):
        return [shape(each) for each in value]
    if not isinstance(value, tree.Node):
        return type(value), value
    names = {field.name for field in dataclasses.fields(value)} | set(value.__slots__)
    return type(value), {name: shape(getattr(value, name)) for name in names - {"start", "end"}}


def meaning(text, haskell):
    """Each item's trees and checks, or its exact text if it is broken; and all the comments."""
    dialect = Outline("<test>", text, {}, Dialect(haskell)).dialect
    items = []
    for item in split_items(text)[0]:
        parsed = parse_item(item.text, item.column, dialect)
        trees = [(shape(e.node), e.expectation and e.expectation.value) for e in parsed.statements]
        items.append(item.text if parsed.errors else trees)
    comments = [token.text.rstrip() for token in tokenize(text) if token.kind == "comment"]
    return dialect, items, comments


def words_that_begin_lines(text):
    """By how many visible characters come before each."""
    counts, seen = set(), 0
    for line in LINE_ENDING.split(text):
        counts.add(seen)
        seen += len("".join(line.split()))
    return counts


def check(text, haskell=False):
    new = formatted(text, haskell)
    assert meaning(new, haskell) == meaning(text, haskell), text
    assert "".join(new.split()) == "".join(text.split())
    assert words_that_begin_lines(new) >= words_that_begin_lines(text)
    assert formatted(new, haskell) == new, text
    return new


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_well_written_files_hardly_change(path):
    text = path.read_text(encoding="utf-8")
    changed = set(text.splitlines()) - set(check(text).splitlines())
    assert len(changed) <= 2 + text.count("\n") // 50


@pytest.mark.parametrize("seed", SEEDS)
def test_untidy_programs(seed):
    random = Random(seed)
    for _ in range(10):
        haskell, ending = random.random() < 0.5, random.choice(["\n", "\r\n", "\r"])
        text = untidy_program(random, haskell)
        assert formatting(text, haskell).left_alone == [], text
        new = check(text.replace("\n", ending), haskell)
        assert set(LINE_ENDING.findall(new)) == {ending}
        assert not re.search(r"\t| $|\n\n\n", new.replace(ending, "\n"), re.MULTILINE)


def test_columns_that_their_own_padding_moves():
    check("f =    a   +    b\n           ||   100\n          `div`100\n")
    chasing = "f =    a    ||   b  e\n              == c  d\n            +    1\n"
    assert check(chasing + "         ||   (c,d)  e\n").startswith("f = a || b e\n")


@pytest.mark.parametrize("seed", SEEDS)
def test_programs_on_one_long_line(seed):
    generator = Generator(seed)
    kind = generator.type(2)
    check(f"main = {generator.expression(kind, [], 3)}\n", haskell=True)
    new = check(f"main = {source(typed_program(Random(seed)))}\n")
    # A line is not broken if what follows would begin in column 60 or later.
    assert all(len(line) <= 100 or line.startswith(" " * 40) for line in new.splitlines())


def damaged(random):
    """A sample with some of its white space changed, and perhaps a few characters too."""
    text = random.choice(FILES).read_text(encoding="utf-8")[:3000]
    for _ in range(random.randint(5, 60)):
        at = random.choice([found.start() for found in re.finditer(r"\s", text)])
        spaces = ["", "  ", "\t", "\n ", "\n      ", "\n", " -- c\n   ", " {- c -} "]
        new = random.choice(spaces if random.random() < 0.9 else [*"()[]{};,|✓!-", " where "])
        text = text[:at] + new + text[at + random.randint(0, 1) :]
    return text


@pytest.mark.parametrize("seed", SEEDS)
def test_damaged_samples(seed):
    random = Random(seed)
    for _ in range(3):
        check(damaged(random))


@pytest.mark.parametrize("seed", SEEDS)
def test_selections(seed):
    random = Random(seed)
    for text in (damaged(random), untidy_program(random, haskell=False)):
        start, end = sorted(random.randint(0, len(text)) for _ in range(2))
        new = formatted(text, selection=(start, end))
        assert meaning(new, False) == meaning(text, False), text
        offsets = [item.offset for item in split_items(text)[0]]
        line_start, line_end = text.rfind("\n", 0, start) + 1, (text + "\n").find("\n", end)
        before = max([0, *(each for each in offsets if each <= line_start)])
        after = min([len(text), *(each for each in offsets if each > line_end)])
        assert new.startswith(text[:before].rstrip(" "))
        assert new.endswith(text[after:])
