"""Random well-typed Haskell with `undefined` in it. Each case is an action that shows a value.

A type is a tuple of its constructor and its arguments. A form is a piece of Haskell with holes:
`«t»` is any expression of the type t, `«=t»` a literal that may hold `undefined`, and `«!t»` a
literal that does not.
"""

import random
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from efcore.frontend.loading.standard import library_module, prelude
from efcore.library import MODULES

HEADING = "{-# LANGUAGE Haskell2010, BangPatterns, LambdaCase, TupleSections #-}\n" + "".join(
    f"import {name}\n" for name in MODULES
)
DECLARATIONS = """
infixr 5 :+
data Colour = Red | Green | Blue deriving (Eq, Ord, Show, Enum, Bounded)
data Tree = Leaf | Node Tree Int Tree | Int :+ Tree deriving (Eq, Ord, Show)
data Tight = Tight !Int Bool | Loose Int !(Maybe Int) deriving (Eq, Ord, Show)
data Pet = Dog { age :: Int, tame :: !Bool } | Cat { age :: Int, coat :: Colour }
  deriving (Eq, Ord, Show)
newtype Wrap = Wrap { unwrap :: Maybe Int } deriving (Eq, Ord, Show)

skip _ = "_"
whnf x = x `seq` "!"
items see xs = case xs of { [] -> "."; y:ys -> ':' : see y ++ items see ys }
backwards see xs = items see (reverse xs)
"""

_FORMS = Path(__file__).parents[1] / "haskell" / "forms.txt"
LEFT_OUT = dict.fromkeys(["primitive", "specialize", "residualize", "tick"], "it is Ef's own")

_DATA = {
    "Bool": "False | True",
    "Ordering": "LT | EQ | GT",
    "Colour": "Red | Green | Blue",
    "Maybe": "Nothing | Just a",
    "Either": "Left a | Right b",
    "Tree": "Leaf | Node Tree Int Tree | (:+) Int Tree",
    "Tight": "Tight Int Bool | Loose Int (Maybe Int)",
    "Pet": "Dog Int Bool | Cat Int Colour",
    "Wrap": "Wrap (Maybe Int)",
}
_LITERALS = {
    "Int": "0 0 1 1 2 2 3 4 7 (-1) (-3)",
    "Double": "0.0 1.0 0.5 2.5 3.5 0.1 1.0e-2 12345678.9 (-1.5) (-0.0)",
    "Char": r"""'a' 'a' 'b' 'Z' '7' '\SP' '\SP' '\n' '\t' '"' '\'' '\\' 'é' 'λ' '\SO' 'H' '+'""",
    "()": "()",
}
_STRINGS = ['""', '"a"', '"ab a"', r'"one\n\ntwo \n"', r'" \1234\&5\"x"', '"abab"']
_SIMPLE = "Int, Int, Int, Bool, Char, Double, Colour, Tree, Tight, Pet, Wrap, ()"
# Without types `show` must look at a list, or a newtype, before it can write anything of it.
_CLASSES = {
    "Num": "Int, Double",
    "Integral": "Int",
    "Enum": "Int, Double, Char, Colour, Bool, Ordering",
    "Show": "Int, Double, Char, Tree, Tight, Pet, Maybe Tree, (Int, Either Bool Double)",
    "Semigroup": "[Int], Ordering, Maybe [Int], (Ordering, String)",
    "Monoid": "[Int], Ordering, Maybe [Int], (Ordering, String)",
}
_HOLE = re.compile(r"«([=!]?)(.*?)»")
INT, BOOL, CHAR, ACTION = ("Int",), ("Bool",), ("Char",), ("IO", ("()",))


@cache
def parse_type(text):
    tokens = ["", *reversed(re.findall(r"->|\(\)|\w+|\S", text.replace("String", "[Char]")))]

    def arrow():
        parts = []
        while tokens[-1] not in ("", "->", ",", ")", "]"):
            parts.append(atom())
        left = (*parts[0], *parts[1:])
        return ("->", left, arrow()) if tokens[-1] == "->" and tokens.pop() else left

    def atom():
        token = tokens.pop()
        if token not in ("(", "["):
            return (token,)
        parts = [arrow()]
        while tokens.pop() == ",":
            parts.append(arrow())
        return ("[]", *parts) if token == "[" else (",", *parts) if parts[1:] else parts[0]

    return arrow()


def written(kind):
    name, parts = kind[0], [written(part) for part in kind[1:]]
    if name in (",", "->"):
        return "(" + f" {name} ".join(parts) + ")"
    return f"[{parts[0]}]" if name == "[]" else f"({name} {' '.join(parts)})" if parts else name


def _match(general, kind, found):
    if general[0].islower():
        return found.setdefault(general[0], kind) == kind
    same = general[0] == kind[0] and len(general) == len(kind)
    return same and all(_match(a, b, found) for a, b in zip(general[1:], kind[1:], strict=True))


def _instance(general, choose):
    if general[0].islower():
        return choose(general[0])
    return (general[0], *[_instance(part, choose) for part in general[1:]])


def _constructors(kind):
    """Each as a format and the types of its fields."""
    if kind[0] == ",":
        return [("(" + ", ".join(["{}"] * len(kind[1:])) + ")", kind[1:])]
    if kind[0] == "[]":
        return [("[]", ()), ("({} : {})", (kind[1], kind)), ("[{}, {}]", (kind[1], kind[1]))]
    found = []
    for each in _DATA[kind[0]].split(" | "):
        name, _, rest = each.partition(" ")
        fields = [_instance(f, lambda v: kind[1 + (v == "b")]) for f in parse_type("T " + rest)[1:]]
        shape = "({} :+ {})" if name == "(:+)" else f"({name}{' {}' * len(fields)})"
        found.append((shape, fields))
    return found


class Form(NamedTuple):
    name: str
    classes: dict
    result: tuple
    text: str


def _form(name, signature, text=None):
    context, _, body = signature.rpartition("=>")
    classes = {v: c for c, v in re.findall(r"(\w+) (\w+)", context) if c in _CLASSES}
    result = parse_type(re.sub(r"IO [a-z]", "IO ()", body))
    if text is None:
        text = name if name[0].isalpha() else f"({name})"
        while result[0] == "->":
            text, result = f"{text} «{written(result[1])}»", result[2]
    return Form(name, classes, result, text)


def library_names():
    """All that a program can name, but for constructors."""
    tables = [prelude(True).symbols, *[library_module(name).public for name in MODULES]]
    return {name for table in tables for name, each in table.items() if not each.is_pattern}


@cache
def forms():
    found = []
    lines = _FORMS.read_text("utf-8").splitlines()
    for line in [each for each in lines if not each.startswith("#")]:
        names, signature, text = line.split(" ~ ")
        found += [_form(name, signature, text.replace("§", name)) for name in names.split()]
    signatures = {}
    for module in (*prelude(True).modules.values(), *map(library_module, MODULES)):
        signatures |= module.signatures
    wanted = library_names() - {form.name for form in found}
    return found + [_form(name, signatures[name]) for name in sorted(wanted & set(signatures))]


class Case(NamedTuple):
    """GHC runs `action`. Ef does too, unless it is to print `value` by itself."""

    action: str
    value: str | None = None


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.names = 0
        self.bottoms = 0.0

    def chance(self, probability):
        return self.random.random() < probability

    def fresh(self):
        self.names += 1
        return f"v{self.names}"

    def type(self, depth=1, of_class=None):
        if of_class or not depth or self.chance(0.65):
            return self.pick(parse_type(f"({_CLASSES.get(of_class, _SIMPLE)}, Int)")[1:-1])
        name, size = self.pick([("[]", 1), ("[]", 1), ("Maybe", 1), ("Either", 2), (",", 2)])
        size += name == "," and self.chance(0.3)
        return (name, *[self.type(depth - 1) for _ in range(size)])

    # Expressions. Each is an atom, and `scope` holds the variables with their types.

    def literal(self, kind, bottoms, part=None, depth=2):
        part = part or (lambda each: self.literal(each, bottoms, None, depth - 1))
        if self.chance(bottoms):
            return "undefined"
        if kind[0] in _LITERALS:
            return self.pick(_LITERALS[kind[0]].split())
        if kind == ACTION:
            return f"(putStr {part(('[]', CHAR))})"
        if kind == ("[]", CHAR) and self.chance(0.6):
            return self.pick(_STRINGS)
        if kind[0] == "[]":
            least = kind[1] == CHAR  # an empty list would be shown as `[]`
            items = [part(kind[1]) for _ in range(self.random.randint(least, max(depth, 0) + 2))]
            if self.chance(2 * bottoms):
                return "(" + " : ".join([*items, "undefined"]) + ")"
            return "[" + ", ".join(items) + "]"
        choices = _constructors(kind)
        shape, fields = self.pick(choices[:1] if depth <= 0 and kind == ("Tree",) else choices)
        return shape.format(*map(part, fields))

    def expression(self, kind, scope, depth):
        variables = [name for name, each in scope if each == kind]
        if variables and self.chance(0.75 if depth <= 0 else 0.3):
            return self.pick(variables)
        if kind[0] == "->":
            return self.function(kind, scope, depth)
        if depth <= 0:
            return self.leaf(kind, scope)
        if self.chance(0.35):
            return self.pick(self.constructs(kind))(kind, scope, depth - 1)
        if self.chance(0.2):
            return self.literal(kind, self.bottoms, lambda e: self.expression(e, scope, depth - 1))
        while True:
            form, found = self.pick(forms()), {}
            if _match(form.result, kind, found) and self.allows(form, found):
                return self.filled(form, found, scope, depth - 1)

    def leaf(self, kind, scope):
        """It tends to depend on the variables, so that the order of arguments shows."""
        if scope and self.chance(0.7):
            name, known = self.pick(scope[-3:])
            other = self.pick([each for each, alike in scope if alike == known])
            other = other if other != name else self.literal(known, 0)
            test = f"({name} {self.pick(['<', '==', '>='])} {other})"
            if kind in (BOOL, ("Ordering",)):
                return test if kind == BOOL else f"(compare {name} {other})"
            return f"(if {test} then {self.leaf(kind, [])} else {self.leaf(kind, [])})"
        return self.literal(kind, self.bottoms)

    def allows(self, form, found):
        members = {v: parse_type(f"({_CLASSES[c]}, Int)")[1:-1] for v, c in form.classes.items()}
        return all(kind in members.get(v, [kind]) and kind != ACTION for v, kind in found.items())

    def chooser(self, form, found):
        def choose(variable):
            return found.setdefault(variable, self.type(1, form.classes.get(variable)))

        return choose

    def filled(self, form, found, scope, depth):
        def hole(match):
            kind = _instance(parse_type(match[2]), self.chooser(form, found))
            if match[1]:
                return (
                    f"({self.literal(kind, self.bottoms * (match[1] == '='))} :: {written(kind)})"
                )
            return self.typed(kind, scope, depth)

        return f"({_HOLE.sub(hole, form.text)})"

    def typed(self, kind, scope, depth):
        return f"({self.expression(kind, scope, depth)} :: {written(kind)})"

    def function(self, kind, scope, depth):
        if self.chance(self.bottoms / 2):
            return "undefined"
        patterns, scope = [], list(scope)
        while kind[0] == "->" and (not patterns or self.chance(0.8)):
            patterns.append(self.pattern(kind[1], scope, int(self.chance(0.15))))
            kind = kind[2]
        return f"(\\ {' '.join(patterns)} -> {self.expression(kind, scope, depth)})"

    def pattern(self, kind, scope, depth=2):
        """Adds its variables to the scope."""
        if depth <= 0 or self.chance(0.2):
            if self.chance(0.1):
                return "_"
            scope.append((self.fresh(), kind))
            return f"(!{scope[-1][0]})" if self.chance(0.1) else scope[-1][0]
        if self.chance(0.3):
            prefix = self.pick(["~", "~", "!", self.fresh() + "@"])
            scope += [(prefix[:-1], kind)] * prefix.endswith("@")
            return f"({prefix}{self.pattern(kind, scope, depth)})"
        if kind[0] in _LITERALS or (kind == ("[]", CHAR) and self.chance(0.3)):
            return self.literal(kind, 0)
        if kind == ("Pet",) and self.chance(0.5):
            tame, age = (self.pattern(each, scope, depth - 1) for each in (BOOL, INT))
            return f"(Dog {{ tame = {tame}, age = {age} }})"
        shape, fields = self.pick(_constructors(kind))
        return shape.format(*[self.pattern(each, scope, depth - 1) for each in fields])

    def constructs(self, kind):
        return [self.case, self.let, self.equations, self.applied] + [self.comprehension] * 3 * (
            kind[0] == "[]"
        )

    def qualifier(self, scope, depth, source=lambda kind: kind):
        if self.chance(0.4):
            return self.expression(BOOL, scope, depth)
        if self.chance(0.3):
            return f"let {self.binding(scope, depth)}"
        kind = self.type(2)
        value = self.typed(source(kind), scope, depth)
        return f"{self.pattern(kind, scope)} <- {value}"

    def binding(self, scope, depth):
        kind = self.type(2)
        value = self.typed(kind, scope, depth)
        return f"{{ {self.pattern(kind, scope)} = {value} }}"

    def clause(self, subjects, sign, kind, scope, depth, is_last):
        scope = list(scope)
        text = " ".join(self.pattern(each, scope, 0 if is_last else 2) for each in subjects)
        where = f" where {self.binding(scope, 0)}" if self.chance(0.25) else ""
        for _ in range(guards := 0 if is_last else self.pick([0, 0, 1, 2])):
            inner = list(scope)
            tests = ", ".join(self.qualifier(inner, 0) for _ in range(self.pick([1, 1, 2])))
            text += f" | {tests} {sign} {self.expression(kind, inner, depth)}"
        return text + ("" if guards else f" {sign} {self.expression(kind, scope, depth)}") + where

    def clauses(self, *arguments):
        lasts = [False] * self.pick([1, 2]) + [True] * self.chance(0.8)
        return [self.clause(*arguments, is_last) for is_last in lasts]

    def case(self, kind, scope, depth):
        subject = self.type(2)
        value = self.typed(subject, scope, depth)
        rows = "; ".join(self.clauses([subject], "->", kind, scope, depth))
        return self.pick([f"(case {value} of {{ {rows} }})", f"((\\case {{ {rows} }}) {value})"])

    def let(self, kind, scope, depth):
        scope = list(scope)
        return f"(let {self.binding(scope, depth)} in {self.expression(kind, scope, depth)})"

    def equations(self, kind, scope, depth):
        name, subjects = self.fresh(), [self.type(2), self.type(2)]
        rows = "; ".join(f"{name} {row}" for row in self.clauses(subjects, "=", kind, scope, depth))
        signature = " -> ".join(map(written, [*subjects, kind]))
        values = " ".join(self.expression(each, scope, depth) for each in subjects)
        return f"(let {{ {name} :: {signature}; {rows} }} in {name} {values})"

    def applied(self, kind, scope, depth):
        subjects, inner = [self.type(2), self.type(2)], list(scope)
        patterns = " ".join(self.pattern(each, inner) for each in subjects)
        values = " ".join(self.typed(each, scope, depth) for each in subjects)
        return f"((\\ {patterns} -> {self.expression(kind, inner, depth)}) {values})"

    def comprehension(self, kind, scope, depth):
        scope = list(scope)
        parts = [self.qualifier(scope, depth, lambda each: ("[]", each)) for _ in range(3)]
        return f"[{self.expression(kind[1], scope, depth)} | {', '.join(parts)}]"

    # Observers

    def observer(self, kind, skips):
        """A function to a string. By skipping parts, it sees what lies beyond an `undefined`."""
        if self.chance(skips):
            return self.pick(["skip", "skip", "whnf"])
        if kind[0] in _LITERALS or (kind == ("Tree",) and self.chance(0.7)):
            return "show"
        if kind[0] == "[]":
            walk = "backwards" if self.chance(skips / 2) else "items"
            start = self.pick([0, 1, 2]) if skips else 0
            return f"({walk} {self.observer(kind[1], skips)} . take 30 . drop {start})"
        rows = []
        for index, (shape, fields) in enumerate(_constructors(kind)):
            names = [self.fresh() for _ in fields]
            seen = [f"{self.observer(f, skips)} {n}" for f, n in zip(fields, names, strict=True)]
            if skips:
                self.random.shuffle(seen)
            rows.append(f"{shape.format(*names)} -> " + " ++ ".join([f'"<{index}>"', *seen]))
        return f"(\\case {{ {'; '.join(rows)} }})"

    def observed(self, kind, text):
        if kind == ACTION:
            return Case(text)
        skips = self.pick([0, 0.4]) if self.bottoms else 0
        observer = self.observer(kind, skips)
        observer = "whnf" if observer == "skip" else observer
        return Case(f"putStr ({observer} ({text} :: {written(kind)}))")

    def cases(self):
        """Each form with and without `undefined`, whole programs, and values to be printed."""
        for form in forms():
            for bottoms in (0.0, self.pick([0.12, 0.3])):
                self.bottoms, found = bottoms, {}
                kind = _instance(form.result, self.chooser(form, found))
                yield self.observed(kind, self.filled(form, found, [], 0))
        for _ in range(150):
            self.bottoms, kind = self.pick([0.02, 0.08, 0.2]), self.type(2)
            construct = self.pick(self.constructs(kind))
            yield self.observed(kind, construct(kind, [], self.pick([0, 0, 1, 1, 2])))
        for _ in range(40):
            kind = self.type(3)
            value = self.literal(kind, 0)
            yield Case(f"putStr (show ({value} :: {written(kind)}))", value)
