"""Guesses the shapes of arguments. It is type inference that cannot fail: uses simply add up."""

from typing import Final

from efcore.core import terms
from efcore.core.atoms import Atom, char
from efcore.core.constructors import FALSE, NIL, TRUE, Constructor, is_nil, is_pair
from efcore.core.primitives import COMPARISONS, primitive_term
from efcore.core.program import Linked
from efcore.core.terms import Key, Term, Variable

# Each use of a definition is inferred afresh, so that it may be polymorphic, until this many.
_FRESH_USES: Final = 400

_ARITHMETIC: Final = ("+", "-", "*", "/", "**", "div", "mod", "negate", "sqrt", "areIntegers")
_ON_CHARACTERS: Final = ("ord", "category", "toUpper", "toLower", "toTitle")

HEAD: Final = "head"
TAIL: Final = "tail"
ARGUMENT: Final = "argument"
RESULT: Final = "result"

Part = str | tuple[Constructor, int]  # one of the four above, or a constructor's field


class Shape:
    """The atoms that a value may be, and the shapes of its parts. It may hold itself."""

    def __init__(self, *atoms: Atom) -> None:
        self.atoms = dict.fromkeys(atoms)
        self.parts: dict[Part, Shape] = {}
        self._merged: Shape | None = None

    @property
    def final(self) -> "Shape":
        shape = self
        while shape._merged is not None:
            shape = shape._merged
        return shape

    def part(self, name: Part) -> "Shape":
        return self.final.parts.setdefault(name, Shape()).final

    def merge(self, other: "Shape") -> "Shape":
        pending = [(self, other)]
        while pending:
            kept, lost = (each.final for each in pending.pop())
            if kept is not lost:
                lost._merged = kept
                kept.atoms |= lost.atoms
                pending += [(kept.parts.setdefault(n, p), p) for n, p in lost.parts.items()]
        return self.final

    def reaches(self, target: "Shape") -> bool:
        seen, pending = set(), [self.final]
        while pending:
            if (shape := pending.pop()) not in seen:
                seen.add(shape)
                pending += [part.final for part in shape.parts.values()]
        return target.final in seen


def having(parts: dict[Part, Shape], *atoms: Atom) -> Shape:
    shape = Shape(*atoms)
    shape.parts = parts
    return shape


def shape_of(program: Linked) -> Shape:
    return _Inference(program.definitions).infer(program.main, {})


def field_parts(constructor: Constructor) -> list[Part]:
    if is_pair(constructor):
        return [HEAD, TAIL]
    return [(constructor, index) for index in range(constructor.arity)]


def _of_atom(atom: Atom) -> Shape:
    return Shape(NIL if is_nil(atom) else atom)


class _Inference:
    def __init__(self, definitions: dict[Key, Term]) -> None:
        self._definitions = definitions
        self._open: dict[Key, Shape] = {}
        self._uses = 0

    def infer(self, term: Term, scope: dict[Variable, Shape]) -> Shape:
        if isinstance(term, terms.Var):
            return scope[term.variable]
        if isinstance(term, terms.Global):
            return self._global(term.key)
        if isinstance(term, terms.Primitive):
            return self.infer(primitive_term(term.name), {})
        if isinstance(term, terms.Lit):
            return _of_atom(term.value)
        if isinstance(term, terms.Lam):
            scope[term.variable] = argument = Shape()
            return having({ARGUMENT: argument, RESULT: self.infer(term.body, scope)})
        if isinstance(term, terms.App):
            function = self.infer(term.function, scope)
            self.infer(term.argument, scope).merge(function.part(ARGUMENT))
            return function.part(RESULT)
        if isinstance(term, terms.Let):
            scope |= {variable: Shape() for variable in term.variables}
            for variable, value in zip(term.variables, term.values, strict=True):
                self.infer(value, scope).merge(scope[variable])
            return self.infer(term.body, scope)
        if isinstance(term, terms.Case):
            return self._case(term, scope)
        parts = [self.infer(child, scope) for child in terms.children(term)]
        if isinstance(term, terms.Construct):
            return having(dict(zip(field_parts(term.constructor), parts, strict=True)))
        return _operation(term.name, parts) if isinstance(term, terms.Delta) else Shape()

    def _global(self, key: Key) -> Shape:
        if key in self._open:
            return self._open[key]
        self._uses += 1
        shape = self._open[key] = Shape()
        shape.merge(self.infer(self._definitions[key], {}))
        if self._uses < _FRESH_USES:
            del self._open[key]
        return shape

    def _case(self, term: terms.Case, scope: dict[Variable, Shape]) -> Shape:
        subject, result = self.infer(term.subject, scope), self.infer(term.default, scope)
        for each in term.alternatives:
            if isinstance(each.test, Constructor) and each.variables:
                for variable, part in zip(each.variables, field_parts(each.test), strict=True):
                    scope[variable] = subject.part(part)
            else:
                subject.merge(_of_atom(each.test))
            result.merge(self.infer(each.body, scope))
        return result


def _operation(name: str, operands: list[Shape]) -> Shape:
    first, last = operands[0], operands[-1]
    if name in (HEAD, TAIL):
        first.part(HEAD), first.part(TAIL)
        return first.part(name)
    if name in ("if", "&&", "||"):
        first.merge(Shape(FALSE, TRUE))
        return operands[-2].merge(last)
    if name in COMPARISONS:
        first.merge(last)
    if name == "isPair":
        first.merge(having({HEAD: Shape(), TAIL: Shape()}, NIL))
    if name in (*COMPARISONS, "isPair"):
        return Shape(FALSE, TRUE)
    if name in ("seq", "error", "primitive"):
        return last if name == "seq" else Shape()
    if name in _ON_CHARACTERS:
        first.merge(Shape(char("a")))
        return Shape(0) if name in ("ord", "category") else first
    if name not in _ARITHMETIC:
        return Shape()
    first.merge(Shape(0))
    last.merge(Shape(0))
    return Shape(0)
