"""One top-level item on its way through the formatter."""

from itertools import pairwise

from efcore.frontend.formatting.constructs import Precedence, plan_item
from efcore.frontend.formatting.lines import Lines
from efcore.frontend.formatting.spacing import set_spaces
from efcore.frontend.formatting.words import WIDTH, Code, Word, read_words
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import Dialect
from efcore.frontend.syntax.items import Item
from efcore.frontend.syntax.parser import ParsedItem
from efcore.frontend.syntax.proof_tree import Proof
from efcore.frontend.syntax.proofs import LABELS


class Piece:
    """One that is not `parsed` is left as it is, and is only there for others to line up with."""

    def __init__(self, item: Item, parsed: ParsedItem | None, dialect: Dialect) -> None:
        self.item = item
        self.parsed = parsed
        self._roots = [statement.node for statement in parsed.statements] if parsed else []
        self._nodes = [node for root in self._roots for node in tree.walk(root)]
        self.words = read_words(item, dialect, self._nodes)
        self.inline: list[Word] = [word for word in self.words if word.is_inline]
        self._lines: Lines | None = None
        for word in self.words if parsed is None else ():
            word.is_frozen, word.space = True, min(1, word.old_gap)

    def lay_out(self, margin: int, precedence: Precedence) -> None:
        words, code = self.inline, Code(self.words, self.item.offset)
        set_spaces(code, self._nodes)
        for before, word in pairwise(words):
            if before.kind == "comment":
                word.space = 1
        self._lines = Lines(words, margin)
        length = margin + sum(word.space + len(word.text) for word in words) - words[0].space
        if length > WIDTH or any(word.breaks or "\t" in word.text for word in words[1:]):
            plan_item(code, self._roots, precedence)
            self._keep_names_off_line_starts(code.words)
            self._lines.note_authors_places()
        self._lines.lay_out(may_break=True)

    def lay_out_again(self) -> None:
        if self._lines:
            self._lines.lay_out(may_break=False)

    def _keep_names_off_line_starts(self, words: list[Word]) -> None:
        """Some are keywords there."""
        proof = next((root for root in self._roots if isinstance(root, Proof)), None)
        by = self.item.offset + proof.by.start if proof and proof.by else None
        for word in words:
            is_keyword = proof is not None and word.text in ("by", *LABELS) and word.start != by
            if is_keyword or word.text in ("infix", "infixl", "infixr"):
                word.rank = None
