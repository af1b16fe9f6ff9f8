"""Decides whether a space stands between two words of one line."""

import re
from itertools import pairwise
from typing import Final

from efcore.frontend.formatting.words import CLOSERS, OPENERS, Code, Word
from efcore.frontend.syntax import proof_tree, tree
from efcore.frontend.syntax.lexer import SYMBOL
from efcore.frontend.syntax.ticks import TICK

_SYMBOL: Final = re.compile(SYMBOL)


def set_spaces(code: Code, nodes: list[tree.Node]) -> None:
    for before, word in pairwise(code.words):
        is_empty = before.kind in OPENERS and word.kind in CLOSERS
        if is_empty or before.kind in ("(", "[") or word.kind in (")", "]", ",", ";"):
            word.space = 0
        elif before.kind in ("\\", "@") or word.kind == "@":
            _join(before, word)
    _keep_qualified_names(code.words)
    for node in nodes:
        if not isinstance(node, tree.Name | tree.Literal | tree.Apply | tree.Chain):
            _space_node(code, node)


def _space_node(code: Code, node: tree.Node) -> None:
    words = code.words
    match node:
        case tree.Annotated():
            _keep_quantifiers(words[code.after(node.inner) : code.after(node)])
        case tree.Negate() | tree.Bang() | tree.Lazy():
            _join_all(words[code.first(node) : code.first(node) + 2])
        case tree.Let() if code.word(node).kind != "let":
            _join_all(words[code.first(node) : code.first(node.body) + 1])
        case tree.Equation() | tree.Clause() | tree.Lambda() | tree.Generator():
            for pattern in tree.patterns_of(node):
                _keep_tight_conses(code, pattern)
        case tree.Signature() | tree.TypeSynonym():
            _keep_quantifiers(words[code.first(node) : code.after(node)])
        case tree.Data():
            for before, word in pairwise(words[code.first(node) : code.after(node)]):
                if before.text in ("!", "~") and word.kind in ("name", "(", "["):
                    word.space = 0
        case tree.Import() | tree.Header():
            _join_all(words[code.first(node.module) : code.after(node.module)])
        case tree.Entity() if not node.is_module:
            for word in words[code.first(node) + 1 : code.after(node)]:
                if word.kind == "(" and word.start > code.word(node.name).start:
                    word.space = 0
                    break
        case proof_tree.Word():
            _join_all(words[code.first(node) : code.after(node)])
        case proof_tree.Proof():
            words[code.first(node.left) - 1].space = 0
        case proof_tree.Braces() if node.start < node.end:
            words[code.first(node) + 1].space = words[code.after(node) - 1].space = 0
        case proof_tree.Renaming():
            for new in node.new:
                _join_all(words[code.first(new) : code.first(new) + 3])


def _join(before: Word, word: Word) -> None:
    """Unless two symbols would run together, as those of `\\ ~x` would."""
    merges = _SYMBOL.match(before.text[-1]) and _SYMBOL.match(word.text)
    if not merges or before.end == word.start or (before.text, word.kind) == (TICK, "\\"):
        word.space = 0


def _join_all(words: list[Word]) -> None:
    for before, word in pairwise(words):
        _join(before, word)


def _keep_tight_conses(code: Code, pattern: tree.Node) -> None:
    """Both `(x:xs)` and `(x : xs)` are usual in a pattern."""
    for node in tree.walk(pattern):
        for operator in node.operators if isinstance(node, tree.Chain) else ():
            index = code.first(operator)
            before, colon, after = code.words[index - 1 : index + 2]
            if colon.text == ":" and before.end == colon.start and colon.end == after.start:
                colon.space = after.space = 0


def _keep_qualified_names(words: list[Word]) -> None:
    """`Map.empty` is a composition only while its import is missing."""
    for before, dot, after in zip(words, words[1:], words[2:], strict=False):
        is_dot = dot.kind == "operator" and dot.text[0] == "." and before.end == dot.start
        if is_dot and before.kind == "name" and before.text[0].isupper():
            if dot.text != ".":
                dot.space = 0
            elif after.kind == "name" and dot.end == after.start:
                dot.space = after.space = 0


def _keep_quantifiers(words: list[Word]) -> None:
    """The dot of `forall a. a`."""
    for before, word in pairwise(words):
        if word.text == "." and before.end == word.start:
            word.space = 0
