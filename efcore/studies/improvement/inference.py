"""Guesses the shape of a program from its written types and from how it uses its arguments."""

from collections import defaultdict
from typing import Final

from efcore.core import terms, types
from efcore.core.constructors import (
    OUTPUT,
    PAIR,
    TUPLE_PAIR,
    Constructor,
    tuple_constructor,
)
from efcore.core.primitives import COMPARISONS, primitive_term
from efcore.core.program import Linked
from efcore.core.terms import Key, Term, Variable
from efcore.core.types import Signature, Type, WrittenTypes
from efcore.library import is_library
from efcore.studies.improvement.shapes import (
    ARGUMENT,
    HEAD,
    RESULT,
    TAIL,
    Shape,
    boolean,
    character,
    clashes,
    close_lists,
    constructed,
    function,
    in_class,
    list_shape,
)

# Each use of a definition is inferred afresh, so that it may be polymorphic, until this many.
_FRESH_USES: Final = 400
# A type such as `data T a = T a (T [a])` unfolds for ever.
_MOST_UNFOLDINGS: Final = 60

_FLOATING: Final = "sqrt exp log sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
_PRIMITIVE_TYPES: Final = {
    name: [Type(each) for each in parts.split()]
    for names, parts in (
        ("/ **", "Double Double Double"),
        (_FLOATING, "Double Double"),
        ("realToFrac", "Int Double"),
        ("truncate round floor ceiling", "Double Int"),
        ("isNaN isInfinite", "Double Bool"),
        ("ord category", "Char Int"),
        ("chr", "Int Char"),
        ("toUpper toLower toTitle", "Char Char"),
        ("read", "String Int"),
        ("&& ||", "Bool Bool Bool"),
    )
    for name in names.split()
}
_NUMBERS: Final = {"Int": 0, "Integer": 0, "Word": 0, "Natural": 0, "Double": 0.0, "Float": 0.0}


def shape_of(programs: list[Linked], written: WrittenTypes, haskell: bool) -> Shape:
    """One shape that fits both. If the new one clashes with the old, it is the old that counts."""
    old, both = (_merged(each, written, haskell) for each in (programs[:1], programs))
    return old if clashes(both) > clashes(old) else both


def _merged(programs: list[Linked], written: WrittenTypes, haskell: bool) -> Shape:
    shape = Shape()
    for program in programs:
        inference = _Inference(program.definitions, written, haskell)
        shape = shape.merge(inference.infer(program.main, {}))
    close_lists(shape)
    return shape.final


class _Instance:
    """Shapes for written types, with their own variables."""

    def __init__(self, written: WrittenTypes, haskell: bool) -> None:
        self.is_understood = True
        self._written = written
        self._haskell = haskell
        self._unfolded: dict[tuple[object, ...], Shape] = {}

    def of_signature(self, signature: Signature) -> Shape:
        variables: dict[str, Shape] = defaultdict(Shape)
        for name, variable in signature.constraints:
            variables[variable].classes.add(name)
        return self.of(signature.type, variables)

    def of(self, written: Type, variables: dict[str, Shape]) -> Shape:
        name, arguments = written.name, [self.of(each, variables) for each in written.arguments]
        if written.is_variable and not arguments:
            return variables.setdefault(name, Shape())
        if name in self._written.definitions:
            return self.declared(name, arguments)
        if name == types.FUNCTION and len(arguments) == 2:
            return function(*arguments)
        if name == types.LIST:
            return list_shape(arguments[0])
        if name == types.TUPLE:
            return self._tuple(arguments)
        if name in _NUMBERS:
            return Shape(_NUMBERS[name])
        if name == "String":
            return list_shape(character()) if self._haskell else Shape("a")
        if name == "IO":
            return constructed(OUTPUT, [list_shape(character())])
        if name in ("Bool", "Char"):
            return boolean() if name == "Bool" else character()
        self.is_understood = False
        return Shape()

    def declared(self, name: str, arguments: list[Shape]) -> Shape:
        if (key := (name, *arguments)) in self._unfolded:
            return self._unfolded[key]
        shape = self._unfolded[key] = Shape()
        if len(self._unfolded) > _MOST_UNFOLDINGS:
            return shape
        definition = self._written.definitions[name]
        variables = dict(zip(definition.parameters, arguments, strict=False))
        if definition.synonym:
            shape.merge(self.of(definition.synonym, variables))
        for constructor, fields in definition.constructors.items():
            # A variable that is no parameter only holds a place, as plain Ef allows.
            shape.merge(constructed(constructor, [self.of(f, {**variables}) for f in fields]))
        return shape

    def _tuple(self, items: list[Shape]) -> Shape:
        if self._haskell or not items:
            return constructed(tuple_constructor(len(items)), items)
        rest = items[1] if len(items) == 2 else self._tuple(items[1:])
        return constructed(TUPLE_PAIR, [items[0], rest])


class _Inference:
    def __init__(self, definitions: dict[Key, Term], written: WrittenTypes, haskell: bool) -> None:
        self._definitions = definitions
        self._written = written
        self._haskell = haskell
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
            atom = term.value
            return self._of_type(atom) if isinstance(atom, Constructor) else Shape(atom)
        if isinstance(term, terms.Lam):
            scope[term.variable] = argument = Shape()
            return function(argument, self.infer(term.body, scope))
        if isinstance(term, terms.App):
            called = self.infer(term.function, scope)
            self.infer(term.argument, scope).merge(called.part(ARGUMENT))
            return called.part(RESULT)
        if isinstance(term, terms.Let):
            scope |= {variable: Shape() for variable in term.variables}
            for variable, value in zip(term.variables, term.values, strict=True):
                self.infer(value, scope).merge(scope[variable])
            return self.infer(term.body, scope)
        if isinstance(term, terms.Case):
            return self._case(term, scope)
        parts = [self.infer(child, scope) for child in terms.children(term)]
        if isinstance(term, terms.Construct):
            return constructed(term.constructor, parts).merge(self._of_type(term.constructor))
        return self._operation(term.name, parts) if isinstance(term, terms.Delta) else Shape()

    def _of_type(self, constructor: Constructor) -> Shape:
        """With the constructor's siblings, which a pattern may cover without naming them."""
        name = constructor.type.declaration.name
        definition = self._written.definitions.get(name)
        if definition and constructor in definition.constructors:
            arguments = [Shape() for _ in definition.parameters]
            return _Instance(self._written, self._haskell).declared(name, arguments)
        is_chain = constructor.kin in PAIR.type.constructors
        shape = Shape()
        for each in [constructor] if is_chain else constructor.type.constructors:
            shape.merge(constructed(each, [Shape() for _ in range(each.arity)]))
        return shape

    def _global(self, key: Key) -> Shape:
        if key in self._open:
            return self._open[key]
        shape = Shape()
        if signature := self._written.signatures.get((key.module, key.name)):
            instance = _Instance(self._written, self._haskell)
            shape = instance.of_signature(signature)
            # The library tests values where Haskell has classes, which would mix their shapes.
            if instance.is_understood and is_library(key.module):
                return shape
        self._uses += 1
        self._open[key] = shape
        shape.merge(self.infer(self._definitions[key], {}))
        if self._uses < _FRESH_USES:
            del self._open[key]
        return shape

    def _case(self, term: terms.Case, scope: dict[Variable, Shape]) -> Shape:
        subject, result = self.infer(term.subject, scope), self.infer(term.default, scope)
        for each in term.alternatives:
            if isinstance(each.test, Constructor):
                subject.merge(self._of_type(each.test))
                scope |= zip(each.variables, subject.fields(each.test), strict=False)
            else:
                subject.merge(Shape(each.test))
            result.merge(self.infer(each.body, scope))
        return result

    def _operation(self, name: str, operands: list[Shape]) -> Shape:
        first, last = operands[0], operands[-1]
        if name in (HEAD, TAIL, "isPair"):
            first.merge(list_shape(Shape()) if name == "isPair" else self._of_type(PAIR))
            return boolean() if name == "isPair" else first.part(name)
        if name == "if":
            first.merge(boolean())
            return operands[1].merge(last)
        if name in COMPARISONS:
            first.merge(last).merge(in_class("Ord"))
            return boolean()
        if name in ("+", "-", "*", "negate"):
            return first.merge(last).merge(in_class("Num"))
        if name in ("div", "mod"):
            return first.merge(last).merge(Shape(0)).merge(in_class("Integral"))
        if name in ("succ", "pred", "fromEnum"):
            first.merge(in_class("Enum"))
            return Shape(0) if name == "fromEnum" else first
        if name not in _PRIMITIVE_TYPES:
            return last if name == "seq" else Shape()
        instance = _Instance(self._written, self._haskell)
        *wanted, result = [instance.of(each, {}) for each in _PRIMITIVE_TYPES[name]]
        for operand, shape in zip(operands, wanted, strict=True):
            operand.merge(shape)
        return result
