"""Reads a proof. Its relations and keywords cut it into terms, which are parsed one by one."""

import re
from collections.abc import Callable
from typing import Final

from efcore.core.laws import INDUCTION, METHODS, Relation
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.declarations import name_of
from efcore.frontend.syntax.keywords import CLOSES_AN_ATOM
from efcore.frontend.syntax.lexer import KEYWORDS, Token
from efcore.frontend.syntax.proof_tree import (
    Braces,
    Chain,
    Proof,
    Reason,
    Renaming,
    Step,
    Term,
    Word,
)
from efcore.frontend.syntax.ticks import split

TermParser = Callable[[list[Token]], tuple[tree.Node | None, list[Diagnostic]]]

PROOF_KEYWORDS: Final = frozenset(["proof", "assume"])
LABELS: Final = ("left", "right")

_RELATIONS: Final = frozenset(Relation)
_COLON: Final = ("operator", ":")
_GLUED: Final = re.compile(r"(<~>|>~~|>~|:)(✓.*)")
_OPENERS: Final = {")": "(", "]": "[", "}": "{"}
_CONTINUES: Final = ("in", "then", "else", "of", "where", "|", "->", "=", "::", "-")


def read_proof(tokens: list[Token], parse: TermParser) -> tuple[Proof, list[Diagnostic]] | None:
    """None unless the tokens read `proof NAME PARAMETERS:`, with a relation after that."""
    tokens = [piece for token in tokens for piece in _unglued(token)]
    name, first = _word_at(tokens, 1)
    colon = next((i for i in range(first, len(tokens)) if tokens[i].kind != "name"), None)
    if name is None or colon is None or (tokens[colon].kind, tokens[colon].text) != _COLON:
        return None
    reader = _Reader(tokens, colon + 1, parse)
    if not any(map(reader.is_relation, range(colon, len(tokens)))):
        return None
    return reader.proof(name, [name_of(each) for each in tokens[first:colon]]), reader.errors


def _unglued(token: Token) -> list[Token]:
    glued = _GLUED.fullmatch(token.text) if token.kind == "operator" else None
    return split(token, [*glued.groups()]) if glued else [token]


def _word(token: Token) -> Word:
    return Word(token.start, token.end, token.text)


def _word_at(tokens: list[Token], start: int) -> tuple[Word | None, int]:
    """A name that may have hyphens, and the index after it."""
    end = start
    while end < len(tokens) and (end == start or tokens[end].start == tokens[end - 1].end):
        kind = tokens[end].kind
        if not (kind == "name" or kind in KEYWORDS or (end > start and kind in ("-", "integer"))):
            break
        end += 1
    if end == start:
        return None, start
    text = "".join(each.text for each in tokens[start:end])
    return Word(tokens[start].start, tokens[end - 1].end, text), end


def _brackets(tokens: list[Token]) -> dict[int, int]:
    """Where each closes. One that is never closed is left out, so it spoils only its own term."""
    pairs: dict[int, int] = {}
    waiting: dict[str, list[int]] = {opener: [] for opener in _OPENERS.values()}
    for index, token in enumerate(tokens):
        if token.kind in waiting:
            waiting[token.kind].append(index)
        elif token.kind in _OPENERS and (own := waiting[_OPENERS[token.kind]]):
            pairs[opening := own.pop()] = index
            for others in waiting.values():
                while others and others[-1] > opening:
                    others.pop()
    return pairs


class _Reader:
    def __init__(self, tokens: list[Token], index: int, parse: TermParser) -> None:
        self.errors: list[Diagnostic] = []
        self._tokens = tokens
        self._index = index
        self._parse = parse
        self._closers = _brackets(tokens)
        self._outside: set[int] = set()
        while index < len(tokens):
            self._outside.add(index)
            index = self._closers.get(index, index) + 1
        self._has_labels = False
        self._is_broken = False

    def proof(self, name: Word, parameters: list[tree.Name]) -> Proof:
        tokens = self._tokens
        left = self._term(self._find(self.is_relation))
        relation = _word(self._take())
        right = self._term(self._end_of_statement(left, {each.text for each in parameters}))
        by, method, renamings = None, None, []
        if self._is_word(self._index, "by"):
            by = _word(self._take())
            method = self._method(by)
            self._has_labels = method is not None and method.text == INDUCTION.name
            while self._has_labels and self._at_renaming():
                renamings.append(self._renaming())
        chains = self._chains()
        if tokens[0].text == "assume" and (extra := by or next(iter(chains), None)):
            self._report(extra, "an assumption has no steps: to prove it, begin it with `proof`")
        return Proof(
            tokens[0].start,
            tokens[-1].end,
            _word(tokens[0]),
            name,
            parameters,
            left,
            relation,
            right,
            by,
            method,
            renamings,
            chains,
            self._is_broken,
        )

    # Finding the parts

    def is_relation(self, index: int) -> bool:
        token = self._tokens[index]
        return index in self._outside and token.kind == "operator" and token.text in _RELATIONS

    def _is_word(self, index: int, *words: str) -> bool:
        return (
            index in self._outside
            and self._tokens[index].kind == "name"
            and self._tokens[index].text in words
        )

    def _is_keyword(self, index: int, *words: str) -> bool:
        return self._is_word(index, *words) and self._tokens[index].begins_line

    def _is_label(self, index: int) -> bool:
        return self._has_labels and self._is_keyword(index, *LABELS)

    def _ends_term(self, index: int) -> bool:
        return self.is_relation(index) or self._is_label(index) or self._is_keyword(index, "by")

    def _find(self, test: Callable[[int], bool]) -> int:
        return next(filter(test, range(self._index, len(self._tokens))), len(self._tokens))

    def _end_of_line(self) -> int:
        return self._find(lambda index: self._tokens[index].begins_line)

    def _end_of_statement(self, left: Term, parameters: set[str]) -> int:
        """Nothing but its line marks where a chain's first term begins."""
        tokens, end = self._tokens, self._find(self._ends_term)
        later = [index for index in range(self._index + 1, end) if index in self._outside]
        for index in later if "by" not in parameters else ():
            if self._is_word(index, "by") and self._may_be_method(index + 1):
                return index
        if self._is_word(end, "by"):
            return end
        lines = [index for index in later if tokens[index].begins_line]
        stated = [each.text for each in tokens if left.start <= each.start < left.end]
        if (same := end - len(stated)) in lines and [e.text for e in tokens[same:end]] == stated:
            return same
        if end == len(tokens):
            return end
        indent = next(each.column for each in tokens[end::-1] if each.begins_line)
        return next((i for i in lines if tokens[i].column <= indent and self._may_begin(i)), end)

    def _may_be_method(self, index: int) -> bool:
        if index == len(self._tokens) or self._tokens[index].begins_line:
            return True
        word = _word_at(self._tokens, index)[0]
        return word is not None and any(name.startswith(word.text) for name in METHODS)

    def _may_begin(self, index: int) -> bool:
        before, token = self._tokens[index - 1 : index + 1]
        is_operator = token.kind == "operator" and not token.text.startswith("✓")
        return before.kind in CLOSES_AN_ATOM and not is_operator and token.kind not in _CONTINUES

    # Reading them

    def _take(self) -> Token:
        self._index += 1
        return self._tokens[self._index - 1]

    def _take_until(self, end: int) -> list[Token]:
        taken, self._index = self._tokens[self._index : end], end
        return taken

    def _report(self, place: tree.Node | Token, message: str) -> None:
        self.errors.append(Diagnostic(place.start, place.end, message, "syntax"))
        self._is_broken = True

    def _term(self, end: int) -> Term:
        before, tokens = self._tokens[self._index - 1], self._take_until(end)
        if not tokens:
            message = f"expected a term after `{before.text}`"
            if not (self.errors and self.errors[-1].end >= before.end):
                self.errors.append(Diagnostic(before.start, before.end, message, "syntax"))
            return Term(before.end, before.end, None, [])
        start, stop = tokens[0].start, tokens[-1].end
        names = [name_of(each) for each in tokens if each.kind in ("name", "operator")]
        expression, errors = self._parse(tokens)
        self.errors += errors
        return Term(start, stop, expression, [] if expression else names)

    def _method(self, by: Word) -> Word | None:
        method = None
        if self._index < self._end_of_line():
            method, self._index = _word_at(self._tokens, self._index)
        if method is None or method.text not in METHODS:
            *others, last = (f"`{name}`" for name in METHODS)
            self._report(method or by, f"expected {', '.join(others)} or {last} after `by`")
            self._take_until(self._end_of_line())
            # What follows is most likely the rest of an induction whose name is being typed.
            if self._is_keyword(self._index, *LABELS):
                self._index = len(self._tokens)
        return method

    def _at_renaming(self) -> bool:
        return self._index < len(self._tokens) and self._tokens[self._index].kind == "["

    def _renaming(self) -> Renaming:
        opening, closer = self._take(), self._closers.get(self._index - 1)
        inside = self._take_until(self._end_of_line() if closer is None else closer)
        last = self._tokens[self._index - 1] if closer is None else self._take()
        renaming = Renaming(opening.start, last.end, [], [])
        for part in _between_commas(inside):
            shape = [each.text if each.kind == "operator" else each.kind for each in part]
            if closer is None or shape != ["name", "/", "name"]:
                message = (
                    "expected a renaming such as `[t/x]`, which puts `t` for the parameter `x`"
                )
                self._report(renaming, message)
                break
            renaming.new.append(name_of(part[0]))
            renaming.old.append(name_of(part[2]))
        return renaming

    def _chains(self) -> list[Chain]:
        chains: list[Chain] = []
        while self._index < len(self._tokens):
            start = self._tokens[self._index]
            if self._is_keyword(self._index, "by"):
                self._report(self._take(), "a proof has one `by`, straight after its statement")
                self._index = len(self._tokens)
                break
            label = _word(self._take()) if self._is_label(self._index) else None
            if label and any(each.label and each.label.text == label.text for each in chains):
                self._report(label, f"this induction already has a `{label.text}` chain")
            end = self._find(self._ends_term)
            first = self._term(end) if end > self._index else None
            steps = []
            while self._index < len(self._tokens) and self.is_relation(self._index):
                steps.append(self._step())
            chains.append(
                Chain(start.start, self._tokens[self._index - 1].end, label, first, steps)
            )
        return chains

    def _step(self) -> Step:
        relation = _word(self._take())
        braces = Braces(relation.end, relation.end, [])
        if self._index < len(self._tokens) and self._tokens[self._index].kind == "{":
            braces = self._braces()
        term = self._term(self._find(self._ends_term))
        return Step(relation.start, term.end, relation, braces, term)

    def _braces(self) -> Braces:
        opening, closer = self._take(), self._closers.get(self._index - 1)
        if closer is None:
            self._take_until(self._find(self._ends_term))
            braces = Braces(opening.start, self._tokens[self._index - 1].end, [])
            self._report(braces, "this `{` is never closed: expected `}` after the reasons")
            return braces
        inside = self._take_until(closer)
        braces = Braces(opening.start, self._take().end, [])
        if [(each.kind, each.text) for each in inside] == [("operator", "?")]:
            braces.is_hole = True
        else:
            braces.reasons = [*filter(None, map(self._reason, _between_commas(inside)))]
        return braces

    def _reason(self, tokens: list[Token]) -> Reason | None:
        if not tokens:
            return None
        name, end = _word_at(tokens, 0)
        kinds = [each.kind for each in tokens[end:]]
        if name and kinds in ([], ["name"], ["(", "operator", ")"], ["(", "-", ")"]):
            variable = name_of(tokens[end + len(kinds) // 2]) if kinds else None
            return Reason(name.start, tokens[-1].end, name, variable)
        self._report(
            tree.Node(tokens[0].start, tokens[-1].end),
            "expected the name of a law or an earlier proof, and at most one variable: "
            "commas go between reasons, as in `{value-beta f, beta}`",
        )
        return None


def _between_commas(tokens: list[Token]) -> list[list[Token]]:
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token.kind == ",":
            parts.append([])
        else:
            parts[-1].append(token)
    return parts
