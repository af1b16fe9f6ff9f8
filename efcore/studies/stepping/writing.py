"""Writes phrases as Ef source. Shared work becomes a `let`, and a small value stands in place."""

from typing import Final

from efcore.core.atoms import Char, show_atom, show_string
from efcore.core.constructors import ATOMIC, TUPLE_PAIR, infix_form, is_nil, is_pair, is_wordlike
from efcore.core.fixities import DEFAULT_FIXITY, NEGATION, PRIMITIVE_FIXITIES, Fixity
from efcore.core.phrases import OPEN, Call, Local, Phrase, Section, Slot, Syntax, Word
from efcore.core.terms import Variable
from efcore.studies.stepping.lines import Marked
from efcore.studies.stepping.shown import Built, Constant, Shown, parts_of, shown_in

# These never stand in a term, since strings are written with escapes.
BEGIN: Final = "\x02"
END: Final = "\x03"

_NO_LITERAL: Final = {"NaN": "(0 / 0)", "Infinity": "(1 / 0)", "-Infinity": "(-1 / 0)"}
_SMALL: Final = 24
_APPLICATION: Final = ATOMIC - 1


def unmark(text: str) -> Marked:
    before, _, rest = text.partition(BEGIN)
    redex, _, after = rest.partition(END)
    return Marked(before, redex, after.replace(BEGIN, "").replace(END, ""))


def _bracketed(needed: bool, text: str) -> str:
    return f"({text})" if needed else text


class Writer:
    """For the phrases beneath `roots`, which share one set of names.

    Without `shares`, as under call by name, each use of a term is a copy of its own.
    """

    def __init__(self, roots: list[Shown], redex: Shown | None, shares: bool, room: int) -> None:
        self.is_cut = False
        self.names: dict[Shown, str] = {}
        self._redex = redex
        self._room = room
        self._sizes: dict[Shown, int] = {}
        self._renamed: dict[Variable, str] = {}
        self._choose_names(roots, shares)

    def term(self, root: Shown) -> str:
        """With the definitions that it needs."""
        needed = self._needed([root])
        functions = [each for each in needed if each.role == "definition"]
        shared = [each for each in needed if each.role != "definition"]
        if any(each.role != "definition" for each in self._needed(functions)):
            functions, shared = shared + functions, []
        body = self.write(root)
        if shared:
            body = f"let {'; '.join([self._binding(each) for each in shared])} in {body}"
        where = "\n        ".join([self._binding(each) for each in functions])
        return f"{body}\n  where {where}" if functions else body

    def is_small(self, shown: Shown) -> bool:
        return self._size(shown) <= _SMALL

    def _size(self, shown: Shown) -> int:
        """Of a value that can be written out at each use. Anything else counts as large."""
        if shown not in self._sizes:
            self._sizes[shown] = _SMALL + 1
            if shown.role in ("definition", "part"):
                self._sizes[shown] = 1
            elif shown.is_value and not shown.is_cyclic:
                own = (
                    len(show_atom(shown.phrase.atom)) // 8
                    if isinstance(shown.phrase, Constant)
                    else 0
                )
                self._sizes[shown] = 1 + own + sum([self._size(each) for each in shown_in(shown)])
        return self._sizes[shown]

    def _choose_names(self, roots: list[Shown], shares: bool) -> None:
        words: set[str] = set()
        binders: dict[Shown, list[Variable]] = {}
        pending: list[tuple[Phrase, Shown]] = [(root, root) for root in roots[::-1]]
        while pending:
            phrase, owner = pending.pop()
            if isinstance(phrase, Word):
                words.add(phrase.text)
            elif isinstance(phrase, Local):
                binders[owner].append(phrase.variable)
            elif not isinstance(phrase, Shown):
                pending += [(part, owner) for part in reversed(parts_of(phrase))]
            elif phrase not in binders:
                binders[phrase] = []
                pending.append((phrase.phrase, phrase))
        variables = dict.fromkeys([each for bound in binders.values() for each in bound])
        used = words | {variable.name for variable in variables}
        self._renamed = {each: _fresh(each.name, used) for each in variables if each.name in words}
        named = [each for each in binders if self._needs_name(each, shares)]
        capturing = self._capturing(binders, set(named))
        titles = [each.name for each in named if each.role == "definition"]
        taken = words | set(self._renamed.values())
        for shown in named:
            name = (
                shown.name
                if shown.name and shown.name != "_" and is_wordlike(shown.name)
                else _fallback(shown)
            )
            has_rivals = titles.count(shown.name) > 1 or name in taken
            if shown.role == "definition" and has_rivals and is_wordlike(shown.owner):
                name += f"_{shown.owner}" * (shown.owner != name)
            chosen = "" if shown.role == "pattern" else _fresh(name, taken | capturing[shown])
            self.names[shown] = chosen
            taken.add(chosen)

    def _needs_name(self, shown: Shown, shares: bool) -> bool:
        if shown.role != "term":
            return True
        if isinstance(shown.phrase, Shown) and shown.phrase.role == "part":
            return False
        is_shared = shown.uses > 1 or (shown.is_under_lambda and not shown.is_value)
        return shown.is_cyclic or (shares and is_shared and not self.is_small(shown))

    def _capturing(
        self, binders: dict[Shown, list[Variable]], named: set[Shown]
    ) -> dict[Shown, set[str]]:
        """For each that is named, the variables in whose scope it may be written."""
        found: dict[Shown, set[str]] = {each: set() for each in named}
        for shown, bound in binders.items():
            pending, seen = list(shown_in(shown)) if bound else [], set()
            while pending:
                if (part := pending.pop()) in named:
                    found[part].update([variable.name for variable in bound])
                elif part not in seen:
                    seen.add(part)
                    pending += shown_in(part)
        return found

    def _needed(self, roots: list[Shown]) -> list[Shown]:
        """What has a binding of its own, with each after those that it needs."""
        found: dict[Shown, None] = {}
        seen: set[Shown] = set()

        def visit(shown: Shown) -> None:
            seen.add(shown)
            for part in shown_in(shown):
                if part not in seen:
                    visit(part)
            if shown in self.names and shown.role != "part":
                found[shown] = None

        for root in roots:
            if root not in seen:
                visit(root)
        return list(found)

    def _binding(self, shown: Shown) -> str:
        if shown.role == "term":
            return f"{self.names[shown]} = {self._in_full(shown, 0)}"
        return self.write(shown.phrase)

    def _in_full(self, shown: Shown, place: int) -> str:
        if shown is not self._redex:
            return self.write(shown.phrase, place)
        text = self.write(shown.phrase)
        return _bracketed(self.write(shown.phrase, place) != text, BEGIN + text + END)

    def _inline(self, phrase: Phrase) -> Phrase:
        """Looks through whatever is written in place and is not marked."""
        while isinstance(phrase, Shown) and phrase not in self.names and phrase is not self._redex:
            phrase = phrase.phrase
        return phrase

    def write(self, phrase: Phrase, place: int = 0) -> str:
        self._room -= 1
        if self._room < 0:
            self.is_cut = True
            return "…"
        match phrase := self._inline(phrase):
            case Shown():
                return self.names.get(phrase) or self._in_full(phrase, place)
            case Word() | Local():
                text = self._spelling(phrase)
                return 'primitive "if"' if text == "if" else _bracketed(_is_symbolic(text), text)
            case Constant():
                text = show_atom(phrase.atom)
                text = _NO_LITERAL.get(text, text) if isinstance(phrase.atom, float) else text
                return _bracketed(text[0] == "-" and place > NEGATION.precedence, text)
            case Built():
                return self._built(phrase, place)
            case Section():
                return self._section(phrase)
            case Call():
                return self._call(phrase, place)
        assert isinstance(phrase, Syntax)
        self.is_cut |= phrase.pieces == ["…"]
        pieces = [e if isinstance(e, str) else self.write(e.phrase, e.place) for e in phrase.pieces]
        return _bracketed(place > max(0, phrase.precedence), "".join(pieces))

    def _spelling(self, name: Word | Local) -> str:
        if isinstance(name, Word):
            return name.text
        return self._renamed.get(name.variable, name.variable.name)

    def _operator(self, function: Phrase, is_infix: bool) -> tuple[str, Fixity] | None:
        """If it reads best between its arguments."""
        if not isinstance(function, Word) or function.text == "if":
            return None
        fits = is_infix or _is_symbolic(function.text) or function.fixity != DEFAULT_FIXITY
        text = function.text if _is_symbolic(function.text) else infix_form(function.text)
        return (text, function.fixity) if fits else None

    def _section(self, section: Section) -> str:
        operator = self._operator(self._inline(section.operator), is_infix=True)
        if operator is None or operator[0] == "-":
            name = _fresh("x", {*self.names.values(), *self.write(section.operand).split()})
            call = Call(section.operator, [Word(name), section.operand])
            return f"(\\{name} -> {self.write(call)})"
        return f"({operator[0]} {self.write(section.operand, operator[1].precedence + 1)})"

    def flattened(self, call: Call) -> tuple[Phrase, list[Phrase], bool]:
        function, arguments, is_infix = self._inline(call.function), call.arguments, call.is_infix
        while isinstance(function, Call | Section):
            if isinstance(function, Section):
                arguments = [arguments[0], function.operand, *arguments[1:]]
                function, is_infix = self._inline(function.operator), True
            else:
                arguments, is_infix = function.arguments + arguments, function.is_infix
                function = self._inline(function.function)
        return function, arguments, is_infix

    def _call(self, call: Call, place: int) -> str:
        function, arguments, is_infix = self.flattened(call)
        operator = self._operator(function, is_infix)
        if isinstance(function, Word) and function.text == "if" and len(arguments) >= 3:
            pieces: list[str | Slot] = ["if ", Slot(arguments[0]), " then ", Slot(arguments[1])]
            function, arguments = (
                Syntax([*pieces, " else ", Slot(arguments[2])], OPEN),
                arguments[3:],
            )
        elif operator and len(arguments) >= 2:
            function, arguments = self._infix(*operator, *arguments[:2]), arguments[2:]
        elif operator and operator[0][0] != "`":
            return f"({self.write(arguments[0], operator[1].precedence + 1)} {operator[0]})"
        if not arguments:
            return self.write(function, place)
        words = [self.write(function, _APPLICATION), *[self.write(e, ATOMIC) for e in arguments]]
        return _bracketed(place > _APPLICATION, " ".join(words))

    def _infix(self, operator: str, fixity: Fixity, left: Phrase, right: Phrase) -> Phrase:
        """Only a chain of `:` or of `.` goes without brackets, so the order of work can be seen."""
        tighter = fixity.precedence + 1
        chains = operator in (":", ".", "$", ">>") and self._is_call_of(right, operator)
        right_place = fixity.precedence if chains and fixity.associativity == "right" else tighter
        return Syntax(
            [Slot(left, tighter), f" {operator} ", Slot(right, right_place)], fixity.precedence
        )

    def _is_call_of(self, phrase: Phrase, operator: str) -> bool:
        phrase = self._inline(phrase)
        if isinstance(phrase, Built):
            return operator == ":" and is_pair(phrase.constructor)
        function = self.flattened(phrase)[0] if isinstance(phrase, Call) else None
        return isinstance(function, Word) and function.text == operator

    def _built(self, built: Built, place: int) -> str:
        constructor, fields = built.constructor, built.fields
        if is_pair(constructor):
            return self._chain(built, place)
        if constructor.is_tuple:
            return "(" + ", ".join([self.write(field) for field in fields]) + ")"
        fixity = DEFAULT_FIXITY if constructor.infix is None else Fixity("none", constructor.infix)
        return self._call(Call(Word(constructor.name, fixity), fields), place)

    def _chain(self, first: Built, place: int) -> str:
        items: list[Phrase] = []
        rest: Phrase = first
        while (
            isinstance(rest, Built)
            and rest.constructor is first.constructor
            and self._room > len(items)
        ):
            items.append(rest.fields[0])
            rest = self._inline(rest.fields[1])
        if first.constructor is TUPLE_PAIR:
            return "(" + ", ".join([self.write(each) for each in (*items, rest)]) + ")"
        if isinstance(rest, Constant) and is_nil(rest.atom):
            atoms = [getattr(self._inline(each), "atom", None) for each in items]
            text = "".join([each.text for each in atoms if isinstance(each, Char)])
            if len(text) == len(items):
                return show_string(text)
            words = [self.write(each) for each in items]
            return "[" + (", " if any(" " in each for each in words) else ",").join(words) + "]"
        precedence = PRIMITIVE_FIXITIES[":"].precedence
        cells = [self.write(each, precedence + 1) for each in items]
        cells.append(self.write(rest, precedence + (not self._is_call_of(rest, ":"))))
        return _bracketed(place > precedence, " : ".join(cells))


def _is_symbolic(name: str) -> bool:
    return not (name[-1].isalnum() or name[-1] in "_')]…")


def _fallback(shown: Shown) -> str:
    if shown.role == "definition":
        return "op"
    return (
        "xs" if isinstance(shown.phrase, Built) and is_pair(shown.phrase.constructor) else "shared"
    )


def _fresh(name: str, taken: set[str]) -> str:
    """Which is then taken."""
    chosen, number = name, 1
    while chosen in taken:
        number += 1
        chosen = f"{name}{number}"
    taken.add(chosen)
    return chosen
