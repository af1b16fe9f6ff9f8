"""Guesses the shapes of arguments. It is type inference that cannot fail: uses simply add up."""

from typing import Final

from efcore.core import terms
from efcore.core.atoms import FALSE, NIL, TRUE, Atom, Tag
from efcore.core.primitives import COMPARISONS, primitive_term
from efcore.core.program import Linked
from efcore.core.terms import Key, Term, Variable

# Each use of a definition is inferred afresh, so that it may be polymorphic, until this many.
_FRESH_USES: Final = 400

HEAD: Final = "head"
TAIL: Final = "tail"
ARGUMENT: Final = "argument"
RESULT: Final = "result"

Part = str | tuple[str, int, int]  # one of the four above, or the fields of a constructor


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


def _fields(tag: Tag) -> Part:
    return str(tag), tag.arity, tag.rank


class _Inference:
    def __init__(self, definitions: dict[Key, Term]) -> None:
        self._definitions = definitions
        self._open: dict[Key, Shape] = {}
        self._uses = 0
        # A constructor's tag is the head of a pair, and decides the shape of the tail.
        self._pair_of_head: dict[Variable, tuple[Shape, Variable]] = {}

    def infer(self, term: Term, scope: dict[Variable, Shape]) -> Shape:
        if isinstance(term, terms.Var):
            return scope[term.variable]
        if isinstance(term, terms.Global):
            return self._global(term.key)
        if isinstance(term, terms.Primitive):
            return self.infer(primitive_term(term.name), {})
        if isinstance(term, terms.Lit):
            return Shape(term.value)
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
        if isinstance(term, terms.Pair):
            tag = term.head.value if isinstance(term.head, terms.Lit) else None
            if isinstance(tag, Tag):
                return having({_fields(tag): parts[1]})
            return having({HEAD: parts[0], TAIL: parts[1]})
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
        variable = term.subject.variable if isinstance(term.subject, terms.Var) else None
        for each in term.alternatives:
            if isinstance(each.test, Tag) and variable in self._pair_of_head:
                whole, tail = self._pair_of_head[variable]
                scope[tail] = whole.part(_fields(each.test))
            elif not isinstance(each.test, terms.Shape):
                subject.merge(Shape(each.test))
            elif each.variables:
                head, tail = each.variables
                self._pair_of_head[head] = subject, tail
                is_tagged = _tests_tag(each.body, head)
                scope[head] = Shape() if is_tagged else subject.part(HEAD)
                scope[tail] = Shape() if is_tagged else subject.part(TAIL)
            result.merge(self.infer(each.body, scope))
        return result


def _tests_tag(body: Term, head: Variable) -> bool:
    while isinstance(body, terms.Let):
        body = body.body
    if not (isinstance(body, terms.Case) and isinstance(body.subject, terms.Var)):
        return False
    return body.subject.variable is head and isinstance(body.alternatives[0].test, Tag)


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
    first.merge(Shape(0))
    last.merge(Shape(0))
    return Shape(0)
