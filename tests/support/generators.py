"""Random programs for the property tests, in the reference evaluator's notation."""

from functools import reduce

from reference import NIL, reference_value


def var(name):
    return ("var", name)


def app(*terms):
    return reduce(lambda function, argument: ("app", function, argument), terms)


def lam(names, body):
    return reduce(lambda inner, name: ("lam", name, inner), reversed(names), body)


def numeral(n):
    return lam("fx", reduce(lambda inner, _: app(var("f"), inner), range(n), var("x")))


COMBINATORS = [
    ("k", lam("ab", var("a"))),
    ("s", lam("abc", app(var("a"), var("c"), app(var("b"), var("c"))))),
    ("two", numeral(2)),
    ("three", numeral(3)),
]


def closed_term(random):
    """A pure term, applied to markers until its value shows which of them it reaches."""
    recursive = random.random() < 1 / 3
    term = pure_term(random, random.randint(3, 6), [], recursive)
    for marker in range(4):
        term = app(term, ("lam", "a", ("int", marker)))
        program = ("let", COMBINATORS, term)
        if reference_value(program) != "<function>":
            break
    return program


def pure_term(random, depth, scope, recursive):
    def part(names=()):
        return pure_term(random, depth - 1, [*scope, *names], recursive)

    roll, name = random.random(), f"v{len(scope)}"
    if depth <= 0 or roll < 0.12:
        if scope and random.random() < 0.6:
            return var(random.choice(scope))
        return var(random.choice(["k", "s", "s", "two", "two", "three"]))
    if roll < 0.22 and scope:
        itself = var(random.choice(scope))
        return app(itself, itself) if random.random() < 0.5 else app(itself, part(), itself)
    if roll < 0.42:
        return ("lam", name, part([name]))
    if roll < 0.54:
        return app(("lam", name, part([name])), part())
    if roll < 0.62:
        return ("let", [(name, part([name] * recursive))], part([name]))
    return app(part(), part())


INT, BOOL, LIST = "int", "bool", "list"


def typed_program(random, wanted=None):
    """A program with numbers, pairs and `case`, in which nothing is applied to the wrong kind."""
    wanted = wanted or random.choice([INT, INT, LIST, BOOL, ("pair", INT, LIST)])
    return TypedGenerator(random).term(wanted, random.randint(3, 5), [])


class TypedGenerator:
    def __init__(self, random):
        self.random = random

    def some_type(self):
        function = ("function", INT, INT)
        higher = [function, ("function", INT, function), ("function", function, INT)]
        return self.random.choice([INT, INT, LIST, BOOL, ("pair", INT, INT), *higher])

    def fresh(self):
        # Few names, so that shadowing is common.
        return self.random.choice("abcdefgh")

    def term(self, wanted, depth, scope):
        random = self.random
        visible = dict(scope)
        known = [var(name) for name, kind in visible.items() if kind == wanted]
        if known and random.random() < (0.85 if depth <= 0 else 0.25):
            return random.choice(known)
        if depth <= 0 or random.random() < 0.35:
            return self.introduce(wanted, depth - 1, scope)
        callable_ = [(name, kind) for name, kind in visible.items() if _gives(kind, wanted)]
        if callable_ and random.random() < 0.5:
            name, kind = random.choice(callable_)
            call = var(name)
            while kind != wanted:
                call, kind = app(call, self.term(kind[1], depth - 2, scope)), kind[2]
            return call
        forms = [self.let, self.let, self.apply, self.branch, self.case, self.loop, self.select]
        return random.choice(forms)(wanted, depth - 1, scope)

    def introduce(self, wanted, depth, scope):
        random = self.random

        def binary(symbol, left, right):
            return ("op", symbol, self.term(left, depth, scope), self.term(right, depth, scope))

        if wanted == INT:
            symbol = random.choice(["+", "+", "-", "*", "`div`", "`mod`"])
            return ("int", random.randint(-2, 6)) if depth < 0 else binary(symbol, INT, INT)
        if wanted == BOOL:
            choices = [("<", INT), ("==", INT), ("==", LIST)] + [("&&", BOOL), ("||", BOOL)] * (
                depth > 0
            )
            symbol, kind = random.choice(choices)
            return binary(symbol, kind, kind)
        if wanted == LIST:
            return NIL if depth < -1 or random.random() < 0.15 else binary(":", INT, LIST)
        if wanted[0] == "pair":
            return binary(":", wanted[1], wanted[2])
        name = self.fresh()
        return ("lam", name, self.term(wanted[2], depth + 1, [*scope, (name, wanted[1])]))

    def let(self, wanted, depth, scope):
        kinds = {self.fresh(): self.some_type() for _ in range(self.random.randint(1, 2))}
        inner = [*scope, *kinds.items()]
        # Most bindings leave their own group alone, or few programs would have a value.
        hidden = inner if self.random.random() < 0.15 else [*scope, *((n, None) for n in kinds)]
        bindings = [(name, self.term(kind, depth - 1, hidden)) for name, kind in kinds.items()]
        return ("let", bindings, self.term(wanted, depth, inner))

    def apply(self, wanted, depth, scope):
        kind = self.some_type()
        return app(
            self.term(("function", kind, wanted), depth, scope), self.term(kind, depth, scope)
        )

    def branch(self, wanted, depth, scope):
        yes, no = self.term(wanted, depth, scope), self.term(wanted, depth, scope)
        if self.random.random() < 0.2:
            return ("op", "`seq`", no, yes)
        return ("if", self.term(BOOL, depth - 1, scope), yes, no)

    def select(self, wanted, depth, scope):
        if wanted == INT and self.random.random() < 0.5:
            return ("select", "head", self.term(LIST, depth, scope))
        return ("select", "tail", self.term(("pair", INT, wanted), depth, scope))

    def case(self, wanted, depth, scope):
        x, y, rest = self.random.sample("abcdefgh", 3)
        patterns = [
            (NIL, []),
            (("op", ":", ("int", self.random.randint(0, 2)), var(rest)), [(rest, LIST)]),
            (("op", ":", var(x), NIL), [(x, INT)]),
            (
                ("op", ":", var(x), ("op", ":", var(y), var(rest))),
                [(x, INT), (y, INT), (rest, LIST)],
            ),
            (("op", ":", var(x), var(rest)), [(x, INT), (rest, LIST)]),
        ]
        chosen = [*self.random.sample(patterns, self.random.randint(1, 3)), (var(x), [(x, LIST)])]
        rows = [
            (pattern, self.term(wanted, depth - 1, [*scope, *bound])) for pattern, bound in chosen
        ]
        return ("case", self.term(LIST, depth, scope), rows)

    def loop(self, wanted, depth, scope):
        """A recursive function that counts down, so that it ends."""
        inner = [*scope, ("n", INT), ("again", wanted)]
        again = app(var("go"), ("op", "-", var("n"), ("int", 1)))
        turn = ("let", [("again", again)], self.term(wanted, depth, inner))
        done = self.term(wanted, depth - 1, [*inner, ("again", None)])
        body = ("if", ("op", "<", var("n"), ("int", 1)), done, turn)
        start = ("op", "`mod`", self.term(INT, depth - 1, scope), ("int", 5))
        return ("let", [("go", ("lam", "n", body))], app(var("go"), start))


def _gives(kind, wanted):
    return (
        isinstance(kind, tuple)
        and kind[0] == "function"
        and (kind[2] == wanted or _gives(kind[2], wanted))
    )
