"""Decides whether a mutant means something else, with none of the improvement check's machinery.

It writes calls as source text from the library's signatures, runs them on the `lazy` machine, and
compares what is printed. The check is given none of those calls.
"""

import re
from random import Random

from efcore.core.program import Linked, Program
from efcore.core.terms import Construct, Term
from efcore.core.types import FUNCTION, LIST, TUPLE, Signature, Type
from efcore.evaluation.run import Evaluation
from efcore.frontend.loading.session import Session
from efcore.machines.start import start
from efcore.machines.strategies import parse_strategy

CALLS = 300
_STEPS = 5_000
_STEPS_FOR_MUTANT = 100_000
_OUTPUT = 400

_INT, _CHAR, _DOUBLE = Type("Int"), Type("Char"), Type("Double")
_INSTANCES = {
    "Num": [_INT, _INT, _DOUBLE],
    "Enum": [_INT, _CHAR, _DOUBLE],
    "Show": [_INT, _CHAR, Type("String"), Type("Maybe", (_INT,)), Type(LIST, (_INT,))],
    "Semigroup": [Type(LIST, (_INT,)), Type("Ordering"), Type("Maybe", (Type("String"),))],
}
_INSTANCES["Monoid"] = _INSTANCES["Semigroup"]
_CODES = [*range(128), 160, 178, 201, 233, 255, 256, 453, 688, 769, 955, 1488, 8232, 8364]


class Oracle:
    def __init__(self, session: Session, name: str, signature: Signature, seed: str) -> None:
        random = Random(seed)
        haskell = session.module.dialect.haskell
        calls = [_Writer(random, signature, haskell).call(name) for _ in range(CALLS)]
        linked = session.goal(f"[{', '.join(dict.fromkeys(calls))}]").program.link()
        self._definitions = linked.definitions
        self._expected: list[tuple[Term, str]] = []
        rest = linked.main
        while isinstance(rest, Construct):
            call, rest = rest.fields
            self._expected.append((call, _printed(Linked(call, linked.definitions), _STEPS)))

    def exposures(self, mutant: Program, enough: int) -> int:
        """In how many calls, up to `enough`, it fails to print what the original prints."""
        definitions, count = self._definitions | mutant.link().definitions, 0
        for call, expected in self._expected:
            if expected and count < enough:
                found = _printed(Linked(call, definitions), _STEPS_FOR_MUTANT)
                count += not found.startswith(expected)
        return count


def _printed(program: Linked, steps: int) -> str:
    """As much as is printed before the end, an error or a limit. Haskell's equals look alike."""
    evaluation = Evaluation(start(program, parse_strategy("lazy")).machine, _OUTPUT)
    for limit in range(500, steps + 1, 500):
        evaluation.advance(limit)
        if evaluation.over:
            break
    text = re.sub(r"\(?-0\.0\b\)?", "0", evaluation.printer.text.removesuffix("…"))
    text = re.sub(r"\.0\b", "", text).replace('""', "[]")[: _OUTPUT // 3]
    return text + "∎" * (
        evaluation.printer.finished
        and len(text) < _OUTPUT // 3
        and not evaluation.printer.truncated
    )


class _Writer:
    def __init__(self, random: Random, signature: Signature, haskell: bool) -> None:
        self._random = random
        self._type = signature.type
        self._greatest = random.choice((1, 3, 6, 20))
        self._errors = random.choice((0, 0, 0, 0.15))
        self._variables = {
            variable: random.choice(_INSTANCES.get(name, [_INT]) if haskell else [_INT])
            for name, variable in signature.constraints
        }
        self._container = random.choice((LIST, "Maybe"))

    def call(self, name: str) -> str:
        parameters, _ = _uncurried(self._type)
        call = " ".join([name, *map(self._value, parameters)])
        return f"seq ({call}) 0" if self._random.random() < 0.1 else call

    def _plain(self, type_: Type) -> Type:
        if type_.is_variable and type_.arguments:
            return Type(self._container, type_.arguments)
        if type_.is_variable:
            return self._plain(self._variables.get(type_.name, _INT))
        return Type(LIST, (_CHAR,)) if type_.name == "String" else type_

    def _value(self, type_: Type) -> str:
        random, (name, inner) = self._random, self._plain(type_)
        if random.random() < self._errors:
            return "undefined"
        if name == FUNCTION:
            return self._function(type_)
        if name == LIST:
            items = f"[{', '.join(self._value(inner[0]) for _ in range(random.randrange(6)))}]"
            ending = random.random() - 2 * self._errors
            if ending < 0:
                return f"({items} ++ undefined)"
            return f"(cycle {items})" if ending > 0.95 else items
        if name == TUPLE:
            return f"({', '.join(map(self._value, inner))})"
        if name == "Maybe":
            return random.choice(["Nothing", f"(Just {self._value(inner[0])})"])
        if name == "Either":
            side = random.randrange(2)
            return f"({('Left', 'Right')[side]} {self._value(inner[side])})"
        if name == "IO":
            return f"(putStr {self._value(Type('String'))})"
        return self._atom(name)

    def _atom(self, name: str) -> str:
        random = self._random
        if name in ("Bool", "Ordering"):
            return random.choice(["True", "False"] if name == "Bool" else ["LT", "EQ", "GT"])
        if name == "Char":
            return f"'\\{random.choice(_CODES if self._greatest > 3 else [97, 98, 32, 10])}'"
        number = random.randint(-self._greatest // 3, self._greatest)
        return f"({number / 2 if name == 'Double' else number})"

    def _function(self, type_: Type) -> str:
        """A table of results, indexed by a weighted sum of some of the parameters."""
        random, (parameters, result) = self._random, _uncurried(type_)
        names = [f"p{index}" for index in range(len(parameters))]
        parts = [
            f"{random.randint(1, 3)} * {self._key(name, each)}"
            for name, each in zip(names, parameters, strict=True)
            if random.random() < 0.85
        ]
        body = " + ".join([*parts, str(random.randrange(3))])
        if self._plain(result).name not in ("Int", "Integer"):
            table = [self._value(result) for _ in range(5)]
            body = f"[{', '.join(table)}] !! mod ({body}) 5"
        return f"(\\{' '.join(names)} -> {body})"

    def _key(self, name: str, type_: Type) -> str:
        kind = self._plain(type_).name
        if kind in ("Int", "Integer"):
            return name
        if kind == TUPLE:
            return f"fst {name}"
        return f"length (take 4 {name})" if kind == LIST else f"fromEnum {name}"


def _uncurried(type_: Type) -> tuple[list[Type], Type]:
    parameters = []
    while type_.name == FUNCTION:
        parameters.append(type_.arguments[0])
        type_ = type_.arguments[1]
    return parameters, type_
