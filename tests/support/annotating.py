"""Random programs with `specialize` and `residualize` strewn in them."""

from haskell_programs import Generator

ANNOTATIONS = ("specialize", "residualize")


def annotated(term, random, names=ANNOTATIONS):
    """A term in the reference evaluator's notation. Patterns are left alone."""

    def part(each):
        return annotated(each, random, names)

    match term:
        case ("let", bindings, body):
            inner = ("let", [(name, part(value)) for name, value in bindings], part(body))
        case ("case", subject, rows):
            inner = ("case", part(subject), [(pattern, part(body)) for pattern, body in rows])
        case _:
            inner = tuple(part(each) if isinstance(each, tuple) else each for each in term)
    return ("app", ("var", random.choice(names)), inner) if random.random() < 0.12 else inner


class AnnotatingGenerator(Generator):
    def __init__(self, seed, names=ANNOTATIONS):
        super().__init__(seed)
        self.annotations = names

    def expression(self, kind, scope, depth):
        text = super().expression(kind, scope, depth)
        return f"({self.pick(self.annotations)} {text})" if self.chance(0.3) else text

    def some_matches(self, count):
        """Little but patterns and constructors, so that many are plain Ef too."""
        kinds = [self.type(2) for _ in range(count)]
        return [self.pick(self.constructs(kind))(kind, [], 0) for kind in kinds]

    def some_actions(self, count):
        return [each.action for each in self.random.sample(list(self.cases()), count)]
