"""Random programs in every corner of the syntax, laid out as badly as the layout rule allows."""

NAMES = ["a", "b", "f", "xs", "go", "total", "aRatherLongName", "anotherNameThatIsLongerStill"]
LITERALS = [
    "0",
    "1",
    "42",
    "1000",
    "[]",
    "()",
    '"é😀"',
    '"a -- b {- c"',
    "'\"'",
    "2.5",
    '"a\\\n \\b"',
]
OPERATORS = ["+", "-", "*", ":", "++", "==", "&&", "||", ".", "$", "!", "`div`", "<+>"]
COMMENTS = ["-- note", "--", "-- => 1", "{- note -}", "--- x  ", "{- two\n lines -}"]
SYMBOLS = set("!#$%&*+./<=>?@\\^|~:-✓")

# Between tokens: no space at all; some space; no line break; a block's start, next entry and end.
TOUCH, APART, INLINE, OPEN, NEXT, CLOSE = (object() for _ in range(6))


def untidy_program(random, haskell):
    """It has no syntax error."""
    grammar = Grammar(random, haskell)
    items = [Writer(random).item(grammar.item()) for _ in range(random.randint(1, 3))]
    return "".join(item + random.choice(["\n", "\n", " \n\n", "\n\n\n\n"]) for item in items)


class Grammar:
    def __init__(self, random, haskell):
        self.random, self.pick, self.haskell = random, random.choice, haskell

    def some(self, make, between=(), least=1, most=3):
        parts = [make() for _ in range(self.random.randint(least, most))]
        return [token for part in parts for token in (*between, *part)][len(between) :]

    def maybe(self, make):
        return make() if self.random.random() < 0.3 else []

    def name(self):
        return [self.pick(NAMES)]

    def item(self):
        depth = self.random.choice([1, 1, 2, 2, 3])
        return self.pick(
            [lambda: self.equation(depth)] * 6
            + [
                lambda: [*self.expression(depth), *self.where(depth)],
                lambda: [*self.some(self.name, ","), "::", *self.type(2)],
                lambda: ["import", "Lib", "(", *self.some(self.name, ",", 0, 9), ")"],
                lambda: ["infixl", "5", *self.some(lambda: ["<+>"], ",")],
                self.data,
                self.proof,
            ]
        )()

    def type(self, depth):
        inner = [["Int"], ["Maybe", "a"]]
        if depth:
            inner += [["[", *self.type(depth - 1), "]"]]
            inner += [["(", *self.some(lambda: self.type(depth - 1), ","), ")"]]
        return self.some(lambda: self.pick(inner), ["->"])

    def data(self):
        def constructor():
            labelled = ["{", *self.some(lambda: [*self.name(), "::", *self.type(0)], ","), "}"]
            plain = self.some(lambda: self.pick([["Int"], ["!", TOUCH, "Tree"]]), (), 0)
            return ["Constructor", *self.pick([labelled, plain])]

        derived = self.maybe(lambda: ["deriving", "(", "Eq", ",", "Show", ")"])
        return ["data", "Tree", "=", *self.some(constructor, "|", 1, 5), *derived]

    def proof(self):
        def term():
            return ["(", *self.expression(2), ")"]

        def step():
            reasons = self.some(lambda: self.pick([["beta"], ["value-beta", "f"]]), ",")
            return [self.pick(["<~>", ">~"]), "{", *reasons, "}", *self.expression(2)]

        method = self.maybe(lambda: ["by", INLINE, "theorem"])
        return ["proof", "lemma", "x", ":", *term(), ">~", *term(), *method, *self.some(step)]

    def block(self, entry):
        if self.random.random() < 0.25:
            return ["{", *self.some(entry, ";"), "}"]
        return [OPEN, *self.some(entry, [NEXT]), CLOSE]

    def equation(self, depth):
        return [*self.name(), *self.some(self.pattern, (), 0), *self.right_side("=", depth)]

    def right_side(self, sign, depth):
        def guard():
            return ["|", *self.some(lambda: self.qualifier(0), ",", 1, 2), *plain()]

        def plain():
            return [sign, *self.expression(depth)]

        return [*(self.maybe(lambda: self.some(guard)) or plain()), *self.where(depth)]

    def where(self, depth):
        return self.maybe(lambda: ["where", *self.locals(depth)]) if depth > 0 else []

    def locals(self, depth):
        return self.block(lambda: self.equation(depth - 1))

    def pattern(self):
        return self.pick(
            [self.name()] * 3
            + [
                ["_"],
                ["(", *self.name(), ":", *self.name(), ")"],
                ["(", APART, self.pick("!~"), TOUCH, *self.name(), ",", "-", "1", ")"],
                [*self.name(), "@", "[", *self.name(), "]"],
            ]
        )

    def qualifier(self, depth):
        return [*self.maybe(lambda: [*self.pattern(), "<-"]), *self.chain(depth)]

    def expression(self, depth):
        def inner():
            return self.expression(depth - 1)

        def alternatives():
            return self.block(lambda: [*self.pattern(), *self.right_side("->", depth - 1)])

        def statement():
            return self.maybe(lambda: ["let", *self.locals(depth - 1)]) or bound()

        def bound():
            return [*self.pattern(), "<-", *inner()]

        def do():
            before = [token for _ in range(2) for token in self.maybe(lambda: [*statement(), NEXT])]
            # After the entry above, a tick would be an operator.
            return ["do", OPEN, *before, "f", "$", *inner(), CLOSE]

        if depth <= 0 or self.random.random() < 0.4:
            return self.chain(depth)
        forms = [
            lambda: ["\\", *self.some(self.pattern), "->", *inner()],
            lambda: ["let", *self.locals(depth), "in", *inner()],
            lambda: ["if", *inner(), "then", *inner(), "else", *inner()],
            lambda: ["case", *inner(), "of", *alternatives()],
            lambda: ["case", *self.name(), "of", *alternatives(), self.pick("+-"), *self.chain(0)],
            lambda: ["\\", "case", *alternatives()],
            *[do] * self.haskell,
        ]
        before = self.maybe(lambda: [*self.chain(0), self.pick(OPERATORS)])
        return [*before, *self.tick(), *self.pick(forms)()]

    def tick(self):
        return [APART, self.pick(["✓", "3✓", "✓✓"]), TOUCH] if self.random.random() < 0.08 else []

    def chain(self, depth):
        def operand():
            return [*self.tick(), *self.some(lambda: self.atom(depth), (), 1, 2 + (depth > 0))]

        rest = self.maybe(lambda: self.some(lambda: [self.pick(OPERATORS), *operand()]))
        return [*["-"] * (self.random.random() < 0.05), *operand(), *rest]

    def atom(self, depth):
        def inner():
            return self.expression(depth - 1)

        def qualifiers():
            return self.some(lambda: self.qualifier(depth - 1), ",")

        if depth <= 0 or self.random.random() < 0.6:
            return self.name() if self.random.random() < 0.75 else [self.pick(LITERALS)]
        return self.pick(
            [
                lambda: ["(", *inner(), ")"],
                lambda: ["(", *self.chain(depth - 1), "::", *self.type(1), ")"],
                lambda: ["(", *self.some(inner, ",", 2), ")"],
                lambda: ["[", *self.some(lambda: self.chain(depth - 1), ",", 1, 6), "]"],
                lambda: ["[", *self.chain(0), "..", *self.maybe(self.name), "]"],
                lambda: ["[", *self.chain(depth - 1), "|", *qualifiers(), "]"],
                lambda: ["(", self.pick(["+", "`div`", "!"]), *self.name(), ")"],
                lambda: ["(", *self.name(), self.pick(OPERATORS), ")"],
                lambda: ["Point", "{", *self.some(lambda: ["x", "=", *self.chain(0)], ","), "}"],
            ]
        )()


class Writer:
    def __init__(self, random):
        self.random = random
        self.breaking = random.choice([0, 0.03, 0.15, 0.4])
        self.commenting = random.choice([0, 0, 0.2])
        self.text, self.blocks = "", [0]

    @property
    def column(self):
        return len(self.text.rpartition("\n")[2].expandtabs(8))

    def item(self, tokens):
        marks, closed = [], None
        for token in tokens:
            if token is CLOSE:
                closed = self.blocks.pop()
            elif not isinstance(token, str):
                marks.append(token)
            else:
                if self.text:
                    self.gap(token, marks, closed)
                if OPEN in marks:
                    self.blocks.append(self.column)
                self.text += token
                marks, closed = [], None
        return self.text + self.comment()

    def gap(self, token, marks, closed):
        random, least = self.random, self.blocks[-1] + 1
        # A string with a gap in it can bring a line back to the left of its block.
        is_outdented = self.column < least
        if TOUCH in marks:
            return
        if NEXT in marks:
            self.new_line(self.blocks[-1])
        elif closed and token not in ("in", "then", "else", "of", ")", "]", "}"):
            self.new_line(random.randint(least, closed - 1))
        elif INLINE not in marks and (is_outdented or random.random() < self.breaking):
            self.new_line(least + (OPEN in marks) + random.choice([0, 1, 1, 3, 7]))
        elif random.random() < self.commenting / 8:
            self.text += " {- here -} "
        else:
            may_touch = not marks and self.may_touch(self.text[-1], token[0])
            self.text += random.choice([" "] * 6 + ["  ", "   ", "\t"] + [""] * 5 * may_touch)

    def may_touch(self, left, right):
        if left == "{" or right == "}":
            return "-" not in (left, right)
        is_mixed = (left in SYMBOLS) != (right in SYMBOLS) and not {left, right} & set("!.")
        return is_mixed or left in "()[],;" or right in "()[],;"

    def comment(self):
        is_wanted = self.random.random() < self.commenting
        return " " * self.random.randint(1, 4) + self.random.choice(COMMENTS) if is_wanted else ""

    def new_line(self, column):
        self.text += self.comment() + self.random.choice(["\n"] * 8 + [" \n", "\n\n\n"])
        if own := self.comment():
            self.text += own[1:] + "\n"
        self.text += " " * column
