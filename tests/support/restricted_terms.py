"""Random terms of the restricted syntax, and random heaps and stacks to run them in.

They are typed, so that most have a value: a datum is a list of data, and a function takes a datum.
"""

from efcore.core.constructors import NIL, PAIR
from efcore.core.program import Linked
from efcore.core.terms import Variable
from efcore.machines.sestoft.start import start_sestoft
from efcore.studies.proofs.kernel.syntax import OMEGA, App, Case, Data, Lam, Var, fresh, let, ticked
from efcore.studies.proofs.presenting import literally

DATUM, FUNCTION, CURRIED = range(3)  # a type is its number of parameters
_PATIENCE = 1500


def ticks(term):
    """That `sestoft` takes to a value, or None if it finds none."""
    machine = start_sestoft(Linked(literally(term), {})).machine
    machine.step_limit = _PATIENCE
    machine.demand(machine.root())
    return machine.steps if machine.run() else None


def _fields():
    return [Variable("h"), Variable("t")]


def _case(subject, empty, fields, cell):
    return Case((NIL, PAIR), (), fields, [subject, empty, cell, OMEGA])


class Terms:
    """A scope is a list of variables with their types."""

    def __init__(self, random):
        self.random = random

    def variable(self, kind, scope):
        fitting = [name for name, each in scope if each == kind]
        return self.random.choice(fitting[-2:] * 3 + fitting)

    def free_variables(self):
        return [(Variable("x"), each) for each in (DATUM, DATUM, FUNCTION, CURRIED)]

    def term(self, kind, scope, depth):
        if depth <= 0:
            forms = [self.var, self.var, self.value]
        else:
            forms = [self.let, self.let, self.let, self.case, self.case, self.value, self.ticked]
            forms += [self.var] + [self.apply] * 2 * (kind < CURRIED)
        return self.random.choice(forms)(kind, scope, depth - 1)

    def var(self, kind, scope, _depth):
        return Var(uses=[self.variable(kind, scope)])

    def value(self, kind, scope, depth):
        if kind != DATUM:
            name = Variable("p")
            body = self.let if depth >= 0 and self.random.random() < 0.5 else self.term
            return Lam(binds=[name], parts=[body(kind - 1, [*scope, (name, DATUM)], depth)])
        if self.random.random() < 0.3:
            return Data(NIL)
        return Data(PAIR, [self.variable(DATUM, scope) for _ in range(2)])

    def ticked(self, kind, scope, depth):
        return ticked(self.random.randint(1, 2), self.term(kind, scope, depth))

    def apply(self, kind, scope, depth):
        function = self.random.choice([self.term, self.value])(kind + 1, scope, depth)
        return App(uses=[self.variable(DATUM, scope)], parts=[function])

    def case(self, kind, scope, depth):
        subject = self.random.choice([self.term, self.var, self.var, self.value])(
            DATUM, scope, depth
        )
        branch = self.random.choice([self.term, self.term, self.ticked, self.let])
        fields = _fields()
        cell = branch(kind, [*scope, *((each, DATUM) for each in fields)], depth - 1)
        if self.random.random() < 0.8:
            return _case(subject, branch(kind, scope, depth - 1), fields, cell)
        default = self.random.choice([OMEGA, branch(kind, scope, depth - 1)])
        return Case((PAIR,), (), fields, [subject, cell, default])

    def let(self, kind, scope, depth):
        random = self.random
        kinds = [random.choice([DATUM, DATUM, FUNCTION]) for _ in range(random.randint(1, 3))]
        own = [(Variable("v"), each) for each in kinds]
        bindings = {}
        for index, (name, each) in enumerate(own):
            # Any value may be cyclic, but few suspensions, or most would be black holes.
            visible = scope + (own if random.random() < 0.1 else own[:index])
            twins = [bindings[other] for other, alike in own[:index] if alike == each]
            roll = random.random()
            if twins and roll < 0.3:
                bindings[name] = fresh(random.choice(twins))
            elif roll > 0.93:
                bindings[name] = OMEGA
            elif roll > 0.65:
                bindings[name] = self.value(each, scope + own, depth - 1)
            else:
                bindings[name] = self.term(each, visible, depth)
        body = random.choice([self.term, self.term, self.value])(kind, scope + own, depth)
        return let(bindings, body, random.randint(1, 2))

    def context(self, kind, scope):
        """A function that closes a term of this type, and uses its value in some way."""
        heap = {}
        for index, (name, each) in enumerate(scope):
            heap[name] = self.value(each, scope, 1)
            if index and self.random.random() < 0.7:
                work = _case(Var(uses=[scope[0][0]]), heap[name], _fields(), fresh(heap[name]))
                heap[name] = ticked(self.random.randint(0, 3), work)
        result = Variable("r")
        use = self._forcing(result, kind, scope, Data(NIL), 2)
        use = self._forcing(*self.random.choice(scope), scope, use, self.random.randint(0, 1))
        return lambda term: fresh(let(heap | {result: term}, use))

    def _forcing(self, name, kind, scope, rest, depth):
        """Looks into a variable, at a cost that depends on what is there, and then is `rest`."""
        if kind != DATUM:
            for _ in range(self.random.randint(1, 2)):
                call = Variable("c")
                applied = App(uses=[self.variable(DATUM, scope)], parts=[Var(uses=[name])])
                rest = let({call: applied}, self._forcing(call, kind - 1, scope, rest, depth - 1))
            return rest
        fields, later = _fields(), Variable("k")
        inside = Var(uses=[later])
        for field in fields if depth > 0 else ():
            if self.random.random() < 0.7:
                inside = self._forcing(field, DATUM, scope, inside, depth - 1)
        then = _case(Var(uses=[name]), ticked(5, Var(uses=[later])), fields, inside)
        return let({later: rest}, then)
