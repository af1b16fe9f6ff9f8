"""Writes a core term as Ef source, with no bracket that is not needed."""

from collections.abc import Callable, Mapping
from typing import Final, NamedTuple

from efcore.core.atoms import Atom, Char, show_atom, show_string
from efcore.core.case_rows import case_rows
from efcore.core.constructors import (
    TUPLE_PAIR,
    Constructor,
    infix_form,
    is_nil,
    is_pair,
    prefix_form,
)
from efcore.core.document import SPACE, Break, Document, Group, render
from efcore.core.fixities import DEFAULT_FIXITY, NEGATION, PRIMITIVE_FIXITIES, Fixity
from efcore.core.limits import deep_recursion
from efcore.core.naming import choose_names
from efcore.core.terms import (
    App,
    Case,
    Construct,
    Delta,
    Fail,
    Global,
    Lam,
    Let,
    Lit,
    Primitive,
    Term,
    Var,
    Variable,
    spine,
)
from efcore.core.views import tagged_pair, untagged

_APPLICATION: Final = 10
_ATOM: Final = 11
_MOST_TICKS: Final = 99
UNWRITTEN: Final = ""
"""The message of a default that is left out of its `case`."""
_NO_LIST: Final = PRIMITIVE_FIXITIES.keys() - {":", "seq"}


class Vocabulary(NamedTuple):
    """What must be known of the scope in which the text will be read."""

    fixities: Mapping[str, Fixity] = {}
    shadowed_primitives: frozenset[str] = frozenset()
    constructors: frozenset[str] | None = None  # None if every constructor is in scope
    haskell: bool = False


def show_term(
    term: Term,
    vocabulary: Vocabulary | None = None,
    width: int = 80,
    atom: Callable[[Atom], str] = show_atom,
) -> str:
    with deep_recursion():
        writer = _Writer(choose_names(term), vocabulary or Vocabulary(), atom)
        return render(writer.write(term), width)


def show_binding(name: str, term: Term, vocabulary: Vocabulary, width: int = 80) -> str:
    """As a top-level definition."""
    with deep_recursion():
        return render(_Writer(choose_names(term), vocabulary, show_atom).binding(name, term), width)


def _bracketed(needed: bool, document: Document) -> Document:
    return ["(", document, ")"] if needed else document


def _separated(documents: list[Document], separator: list[Document]) -> list[Document]:
    parts = [part for document in documents for part in (*separator, document)]
    return parts[len(separator) :]


def _filled(items: list[Document], separator: list[Document]) -> Document:
    """Atoms fill each line, where anything larger gets a line of its own."""
    if not all(isinstance(each, str) for each in items[:-1]):
        return Group(_separated(items, separator))
    return Group([items[0], *[Group([*separator, each], aligned=False) for each in items[1:]]])


def _untagged_pair(constructor: Constructor, fields: list[Term]) -> Term:
    pair = tagged_pair(None, constructor, fields)
    assert isinstance(pair, Construct)
    pair.fields[0] = Lit(None, constructor.name)
    return pair


def _characters(items: list[Term]) -> str | None:
    values = [item.value if isinstance(item, Lit) else None for item in items]
    texts = [value.text for value in values if isinstance(value, Char)]
    return "".join(texts) if len(texts) == len(items) else None


class _Writer:
    """`level` is the precedence that a place demands. `last` says that nothing follows it."""

    def __init__(
        self, names: dict[Variable, str], vocabulary: Vocabulary, atom: Callable[[Atom], str]
    ) -> None:
        self._names = names
        self._vocabulary = vocabulary
        self._atom = atom

    def write(self, term: Term, level: int = 0, last: bool = True) -> Document:
        match term:
            case Lit(value=Constructor() as constructor) if self._is_hidden(constructor):
                return self.write(_untagged_pair(constructor, []), level, last)
            case Lit():
                text = self._atom(term.value)
                return _bracketed(text[0] == "-" and level > NEGATION.precedence, text)
            case Var() | Global():
                return prefix_form(self._name(term))
            case Primitive() if term.name != "if" and self._is_visible(term.name):
                return prefix_form(term.name)
            case Primitive():
                return _bracketed(level == _ATOM, f"primitive {show_string(term.name)}")
            case Fail():
                return self._call(Primitive(None, "error"), [Lit(None, term.message)], level, last)
            case Delta():
                return self._call(Primitive(None, term.name), term.operands, level, last)
            case App():
                function, arguments = spine(term)
                return self._call(function, arguments, level, last)
            case Construct():
                return self._constructed(term, level, last)
            case Case():
                return _bracketed(level >= _APPLICATION, self._case(term))
            case Let(variables=[]):
                return _bracketed(level >= _APPLICATION, self._ticks(term, last))
        assert isinstance(term, Lam | Let)
        document = self._lambda(term) if isinstance(term, Lam) else self._let(term)
        return _bracketed(level >= _APPLICATION or not last, document)

    def _name(self, term: Var | Global | Primitive) -> str:
        if isinstance(term, Var):
            return self._names.get(term.variable, term.variable.name)
        return term.key.name if isinstance(term, Global) else term.name

    def _is_visible(self, primitive: str) -> bool:
        return primitive not in self._vocabulary.shadowed_primitives

    def _is_hidden(self, constructor: Constructor) -> bool:
        """Whether it has to be written as a pair, since its name means something else here."""
        visible = self._vocabulary.constructors
        return constructor.as_pair and visible is not None and constructor.name not in visible

    def _constructor_fixity(self, constructor: Constructor) -> Fixity | None:
        if is_pair(constructor):
            return PRIMITIVE_FIXITIES[":"]
        if constructor.infix is None:
            return None
        return self._vocabulary.fixities.get(constructor.name, Fixity("none", constructor.infix))

    def _fixity(self, function: Term) -> Fixity | None:
        """Of a function that reads best between its arguments."""
        if isinstance(function, Primitive):
            return (
                PRIMITIVE_FIXITIES.get(function.name) if self._is_visible(function.name) else None
            )
        if not isinstance(function, Var | Global) or prefix_form(self._name(function))[0] != "(":
            return None
        declared = self._vocabulary.fixities if isinstance(function, Global) else {}
        return declared.get(self._name(function), DEFAULT_FIXITY)

    def _call(self, function: Term, arguments: list[Term], level: int, last: bool) -> Document:
        if isinstance(function, Primitive) and function.name == "if" and len(arguments) >= 3:
            head = self._if(arguments[:3])
            if len(arguments) == 3:
                return _bracketed(level >= _APPLICATION or not last, head)
            return self._applied(["(", head, ")"], arguments[3:], level)
        if (fixity := self._fixity(function)) and len(arguments) >= 2:
            assert isinstance(function, Var | Global | Primitive)
            operator = self._name(function)
            if len(arguments) == 2:
                return self._infix(operator, fixity, arguments, level, last)
            head = self._infix(operator, fixity, arguments[:2], _ATOM, last)
            return self._applied(head, arguments[2:], level)
        return self._applied(self.write(function, _APPLICATION), arguments, level)

    def _applied(self, function: Document, arguments: list[Term], level: int) -> Document:
        written = [function, *[self.write(argument, _ATOM) for argument in arguments]]
        return _bracketed(level == _ATOM, Group(_separated(written, [SPACE]), indent=2))

    def _infix(
        self, operator: str, fixity: Fixity, operands: list[Term], level: int, last: bool
    ) -> Document:
        needs_brackets = level > fixity.precedence
        sides = []
        for side, operand in zip(("left", "right"), operands, strict=True):
            same = self._own_fixity(operand) == fixity and fixity.associativity == side
            is_last = side == "right" and (last or needs_brackets)
            sides.append(self.write(operand, fixity.precedence + (not same), is_last))
        chain = Group([sides[0], SPACE, infix_form(operator), " ", sides[1]], aligned=False)
        return _bracketed(needs_brackets, chain if level == fixity.precedence else Group([chain]))

    def _own_fixity(self, term: Term) -> Fixity | None:
        if isinstance(term, Construct):
            return self._constructor_fixity(term.constructor)
        if isinstance(term, Lit):
            return NEGATION
        return self._fixity(
            Primitive(None, term.name) if isinstance(term, Delta) else spine(term)[0]
        )

    def _if(self, parts: list[Term]) -> Document:
        condition, consequent, alternative = [self.write(part) for part in parts]
        chained = isinstance(parts[2], Delta) and parts[2].name == "if"
        pieces = ["if ", condition, SPACE, "then ", consequent, SPACE, "else "]
        if chained and isinstance(alternative, Group):
            return Group([*pieces, *alternative.parts])
        return Group([*pieces, alternative])

    def _constructed(self, term: Construct, level: int, last: bool) -> Document:
        constructor, fields = term.constructor, term.fields
        if is_pair(constructor):
            spelt = untagged(term)
            return self.write(spelt, level, last) if spelt else self._pair(term, level, last)
        if self._is_hidden(constructor):
            return self.write(_untagged_pair(constructor, fields), level, last)
        if constructor.is_tuple:
            return ["(", self._items(fields), ")"]
        if fixity := self._constructor_fixity(constructor):
            return self._infix(constructor.name, fixity, fields, level, last)
        return self._applied(prefix_form(constructor.name), fields, level)

    def _pair(self, term: Construct, level: int, last: bool) -> Document:
        items: list[Term] = []
        rest: Term = term
        is_tuple = term.constructor is TUPLE_PAIR
        while isinstance(rest, Construct) and is_pair(rest.constructor) and not untagged(rest):
            if is_tuple and rest.constructor is not TUPLE_PAIR:
                break
            item, rest = rest.fields
            items.append(item)
        if not is_tuple and isinstance(rest, Lit) and is_nil(rest.value):
            text = _characters(items)
            return self._atom(text) if text else ["[", self._items(items), "]"]
        is_no_list = isinstance(rest, Delta) and rest.name in _NO_LIST
        if is_tuple or is_no_list or isinstance(rest, Lit | Lam | Construct):
            return ["(", self._items([*items, rest]), ")"]
        precedence = PRIMITIVE_FIXITIES[":"].precedence
        cells = [self.write(item, precedence + 1, last=False) for item in items]
        cells.append(self.write(rest, precedence + 1, last or level > precedence))
        return _bracketed(level > precedence, _filled(cells, [SPACE, ": "]))

    def _items(self, items: list[Term]) -> Document:
        return _filled([self.write(item) for item in items], [",", SPACE])

    def _parameters(self, term: Term) -> tuple[list[str], Term]:
        names: list[str] = []
        while isinstance(term, Lam):
            name = prefix_form(self._names[term.variable])
            if name != "_" and name in names:
                break
            names.append(name)
            term = term.body
        return names, term

    def _lambda(self, term: Lam) -> Document:
        names, body = self._parameters(term)
        return Group([f"\\{' '.join(names)} ->", SPACE, self.write(body)], indent=2)

    def binding(self, name: str, value: Term) -> Document:
        names, body = self._parameters(value)
        left = " ".join([prefix_form(name), *names])
        return Group([left, " =", SPACE, self.write(body)], indent=2)

    def _ticks(self, term: Term, last: bool) -> Document:
        count = 0
        while isinstance(term, Let) and not term.variables:
            count, term = count + 1, term.body
        runs = [_MOST_TICKS] * (count // _MOST_TICKS) + [count % _MOST_TICKS]
        marks = "(".join(f"{each if each > 1 else ''}✓" for each in runs if each)
        is_bare = last and isinstance(term, Lam | Let | Case)
        body = self.write(term, 0 if is_bare else _ATOM)
        return [marks, body, ")" * marks.count("(")]

    def _let(self, term: Let) -> Document:
        pairs = zip(term.variables, term.values, strict=True)
        bindings = [self.binding(self._names[variable], value) for variable, value in pairs]
        block = Group(_separated(bindings, [Break("; ")]))
        return Group(["let ", block, SPACE, "in ", self.write(term.body)])

    def _case(self, term: Case) -> Document:
        rows = [self._row(self.write(pattern), body) for pattern, body in case_rows(term)]
        if getattr(term.default, "message", None) != UNWRITTEN:
            rows.append(self._row("_", term.default))
        block = ["{ ", *_separated(rows, [Break(""), "; "]), " }"]
        return Group(["case ", self.write(term.subject), " of", SPACE, *block], indent=2)

    def _row(self, pattern: Document, body: Term) -> Document:
        return Group([pattern, " ->", SPACE, self.write(body)], indent=2)
