"""Writes part of a resolved tree as a phrase: the user's own text, on one line."""

import re
from typing import Final

from efcore.core.constructors import ATOMIC
from efcore.core.fixities import NEGATION
from efcore.core.phrases import OPEN, Call, Defined, Local, Phrase, Section, Slot, Syntax, Word
from efcore.core.terms import Variable
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.lexer import tokenize

Pieces = list[str | Slot]

# Pickling a phrase recurses, and nobody reads one this long.
_LONGEST: Final = 4000
_SPACE: Final = re.compile(r"\s+")
_APPLICATION: Final = ATOMIC - 1


def one_line(text: str) -> str:
    """Without its comments. Strings keep their spaces."""
    if "\n" not in text and "\r" not in text and "--" not in text and "{-" not in text:
        return text if '"' in text else _SPACE.sub(" ", text)
    pieces, position = [], 0
    for token in tokenize(text):
        if token.kind != "comment":
            pieces += [" " * (token.start > position), text[token.start : token.end]]
            position = token.end
    return "".join(pieces) + " " * (position < len(text))


class Phrasing:
    """For the unit with this text. `mentioned` collects the variables that it has written."""

    def __init__(self, text: str) -> None:
        self.mentioned: dict[Variable, Binder] = {}
        self._text = text

    def phrase(self, node: tree.Node) -> Phrase:
        if node.end - node.start > _LONGEST:
            return Syntax(["…"])
        match node:
            case tree.Name():
                return self._name(node)
            case tree.Bracket():
                return self.phrase(node.inner)
            case tree.Apply():
                return Call(self.phrase(node.function), [self.phrase(e) for e in node.arguments])
            case tree.Infix():
                operands = [self.phrase(node.left), self.phrase(node.right)]
                return Call(self._name(node.operator), operands, is_infix=True)
            case tree.LeftSection():
                return Call(self._name(node.operator), [self.phrase(node.operand)])
            case tree.RightSection():
                return Section(self._name(node.operator), self.phrase(node.operand))
            case tree.Negate():
                return Syntax(["-", Slot(self.phrase(node.operand), 7)], NEGATION.precedence)
            case tree.Literal():
                return Syntax([self._text[node.start : node.end]])
            case tree.Case():
                return self.case(node, self.phrase(node.subject))
            case tree.LambdaCase():
                return Syntax(["\\case ", *self._block(node.clauses)], OPEN)
            case tree.Let(declarations=[]):
                return self._ticks(node)
            case tree.Let():
                body = Slot(self.phrase(node.body))
                return Syntax(["let ", *self._block(node.declarations), " in ", body], OPEN)
            case tree.Where():
                return Syntax([Slot(self.phrase(node.body)), *self._where(node)], OPEN)
            case tree.Do():
                return Syntax(["do ", *self._block(node.statements)], OPEN)
            case tree.Locals():
                return Syntax(["let ", *self._block(node.declarations)])
            case tree.Function():
                return Syntax(_joined([self.equation(each) for each in node.clauses], "; "))
            case tree.Clause():
                return Syntax([*self._pattern(node.patterns[0]), *self._body(node.body, "->")])
            case tree.PatternBinding():
                return Syntax([*self._pattern(node.pattern), *self._body(node.body, "=")])
        is_open = isinstance(node, tree.Lambda | tree.If)
        precedence = OPEN if is_open else _APPLICATION if isinstance(node, tree.Quote) else ATOMIC
        return Syntax(self._as_written(node, node.start, node.end), precedence)

    def case(self, node: tree.Case, subject: Phrase) -> Phrase:
        return Syntax(["case ", Slot(subject), " of ", *self._block(node.clauses)], OPEN)

    def equation(self, clause: tree.Clause) -> Phrase:
        """Always with its name first, so that the name can change."""
        assert clause.name is not None
        left: Pieces = [Slot(self._name(clause.name), ATOMIC)]
        for pattern in clause.patterns:
            is_bare = isinstance(pattern, tree.Apply | tree.Infix)
            left += [" (" if is_bare else " ", *self._pattern(pattern), ")" * is_bare]
        return Syntax([*left, *self._body(clause.body, "=")])

    def generators(self, node: tree.Comprehension, first: int, source: Phrase) -> Phrase:
        """The comprehension from one of its generators on, with that one drawing from `source`."""
        generator, *later = node.qualifiers[first:]
        assert isinstance(generator, tree.Generator)
        drawing = Syntax([*self._pattern(generator.pattern), " <- ", Slot(source)])
        qualifiers = _joined([drawing, *[self.phrase(each) for each in later]], ", ")
        return Syntax(["[", Slot(self.phrase(node.element)), " | ", *qualifiers, "]"])

    def _ticks(self, node: tree.Node) -> Phrase:
        count = 0
        while isinstance(node, tree.Let) and not node.declarations:
            count, node = count + 1, node.body
        sign = f"{count}✓" if count > 1 else "✓"
        return Syntax([sign, Slot(self.phrase(node), _APPLICATION)], _APPLICATION - 1)

    def _name(self, name: tree.Name) -> Phrase:
        target = name.target
        if isinstance(target, Binder):
            self.mentioned[target.variable] = target
            return Local(target.variable)
        if isinstance(target, Symbol) and target.kind in ("definition", "primitive", "field"):
            return Word(":", target.fixity) if target.is_pattern else Defined(target.key)
        return Word(name.text, target.fixity) if isinstance(target, Symbol) else Word(name.text)

    def _block(self, entries: list[tree.Node] | list[tree.Clause]) -> Pieces:
        kept = [each for each in entries if not isinstance(each, tree.Signature | tree.Fixity)]
        return ["{ ", *_joined([self.phrase(each) for each in kept], "; "), " }"]

    def _where(self, node: tree.Where) -> Pieces:
        return [" where ", *self._block(node.declarations)]

    def _body(self, body: tree.Node, sign: str) -> Pieces:
        if isinstance(body, tree.Where):
            return [*self._body(body.body, sign), *self._where(body)]
        if not isinstance(body, tree.Guards):
            return [f" {sign} ", Slot(self.phrase(body))]
        pieces: Pieces = []
        for guard in body.guards:
            pieces += [" | ", *_joined([self.phrase(each) for each in guard.qualifiers], ", ")]
            pieces += [f" {sign} ", Slot(self.phrase(guard.body))]
        return pieces

    def _pattern(self, node: tree.Node) -> Pieces:
        """As it is written, with only its variables picked out."""
        pieces: Pieces = []
        position = node.start
        names = [each for each in tree.walk(node) if isinstance(each, tree.Name)]
        for name in sorted(names, key=lambda each: each.start):
            if isinstance(name.target, Binder) and name.text[0].isalpha():
                pieces += [one_line(self._text[position : name.start]), Slot(self._name(name))]
                position = name.end
        return [*pieces, one_line(self._text[position : node.end])]

    def _as_written(self, node: tree.Node, start: int, end: int) -> Pieces:
        pieces: Pieces = []
        patterns = tree.patterns_of(node)
        for child in sorted(tree.children(node), key=lambda each: each.start):
            pieces.append(one_line(self._text[start : child.start]))
            if child in patterns:
                pieces += self._pattern(child)
            elif child is getattr(node, "label", None):
                pieces.append(self._text[child.start : child.end])
            else:
                is_tight = isinstance(node, tree.Quote) or child is getattr(node, "subject", None)
                pieces.append(Slot(self.phrase(child), ATOMIC * is_tight))
            start = child.end
        return [*pieces, one_line(self._text[start:end])]


def _joined(phrases: list[Phrase], separator: str) -> Pieces:
    pieces: Pieces = [each for phrase in phrases for each in (separator, Slot(phrase))]
    return pieces[1:]
