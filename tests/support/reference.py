"""A naive evaluator for generated programs. It shares no code with Ef, not even the parser.

A term is a tuple whose first item says what it is. `source` writes it as Ef.
"""

import operator

NIL = ("nil",)
ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "`div`": operator.floordiv,
    "`mod`": operator.mod,
    "<": operator.lt,
}


class NoValueError(Exception):
    """The program fails, or takes too long."""


def source(term):
    match term:
        case ("var", name):
            return name
        case ("int", number):
            return f"({number})" if number < 0 else str(number)
        case ("nil",):
            return "[]"
        case ("lam", name, body):
            return f"(\\{name} -> {source(body)})"
        case ("app", function, argument):
            return f"({source(function)} {source(argument)})"
        case ("let", bindings, body):
            block = "; ".join(f"{name} = {source(value)}" for name, value in bindings)
            return f"(let {{ {block} }} in {source(body)})"
        case ("op", symbol, left, right):
            return f"({source(left)} {symbol} {source(right)})"
        case ("if", condition, yes, no):
            return f"(if {source(condition)} then {source(yes)} else {source(no)})"
        case ("select", which, pair):
            return f"({which} {source(pair)})"
    _, subject, rows = term
    block = "; ".join(f"{source(pattern)} -> {source(body)}" for pattern, body in rows)
    return f"(case {source(subject)} of {{ {block} }})"


class Reference:
    def __init__(self, fuel):
        self.fuel = fuel

    def delay(self, term, scope):
        cell = []

        def force():
            if not cell:
                cell.append(self.evaluate(term, scope))
            return cell[0]

        return force

    def evaluate(self, term, scope):
        self.fuel -= 1
        if self.fuel < 0:
            raise NoValueError
        match term:
            case ("var", name):
                return scope[name]()
            case ("int", number):
                return number
            case ("nil",):
                return NIL
            case ("lam", name, body):
                return lambda argument: self.evaluate(body, {**scope, name: argument})
            case ("app", function, argument):
                return _require(self.evaluate(function, scope), callable)(
                    self.delay(argument, scope)
                )
            case ("let", bindings, body):
                inner = dict(scope)
                inner.update({name: self.delay(value, inner) for name, value in bindings})
                return self.evaluate(body, inner)
            case ("op", symbol, left, right):
                return self.operate(symbol, self.delay(left, scope), self.delay(right, scope))
            case ("if", condition, yes, no):
                holds = _require(self.evaluate(condition, scope), _is(bool))
                return self.evaluate(yes if holds else no, scope)
            case ("select", which, pair):
                return _require(self.evaluate(pair, scope), _is(list))[which == "tail"]()
        subject = self.delay(term[1], scope)
        for pattern, body in term[2]:
            if (bound := self.match(pattern, subject)) is not None:
                return self.evaluate(body, {**scope, **bound})
        raise NoValueError

    def operate(self, symbol, left, right):
        if symbol == ":":
            return [left, right]
        if symbol == "`seq`":
            left()
            return right()
        if symbol == "==":
            return self.equal(left(), right())
        if symbol in ("&&", "||"):
            return right() if _require(left(), _is(bool)) == (symbol == "&&") else left()
        x, y = _require(left(), _is(int)), _require(right(), _is(int))
        if abs(x * y) > 10**30 or (y == 0 and "`" in symbol):
            raise NoValueError
        return ARITHMETIC[symbol](x, y)

    def equal(self, x, y):
        self.evaluate(NIL, {})  # uses fuel, since the lists may be cyclic
        if callable(x) and callable(y):
            raise NoValueError
        if type(x) is list and type(y) is list:
            return self.equal(x[0](), y[0]()) and self.equal(x[1](), y[1]())
        return type(x) is type(y) and x == y

    def match(self, pattern, subject):
        if pattern[0] == "var":
            return {pattern[1]: subject}
        value = subject()
        if pattern[0] != "op":
            return {} if self.equal(value, self.evaluate(pattern, {})) else None
        if type(value) is not list or (head := self.match(pattern[2], value[0])) is None:
            return None
        tail = self.match(pattern[3], value[1])
        return None if tail is None else head | tail

    def show(self, value):
        items = []
        while type(value) is list:
            self.evaluate(NIL, {})
            items.append(self.show(value[0]()))
            value = value[1]()
        if value is NIL:
            return f"[{','.join(items)}]"
        last = "<function>" if callable(value) else str(value)
        return f"({','.join([*items, last])})" if items else last


def reference_value(term, fuel=3000):
    """The printed value, or None if the reference finds none."""
    reference = Reference(fuel)
    try:
        return reference.show(reference.evaluate(term, {}))
    except (NoValueError, RecursionError):
        return None


def _is(kind):
    return lambda value: type(value) is kind


def _require(value, test):
    if not test(value):
        raise NoValueError
    return value
