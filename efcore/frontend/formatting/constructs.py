"""Plans each construct: where its parts go if they begin lines, and where a line may be broken.

A word is planned by the innermost node that holds it and does not begin with it.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Final

from efcore.frontend.formatting.brackets import plan_brackets
from efcore.frontend.formatting.declarations import LISTINGS, plan_data, plan_listing, plan_type
from efcore.frontend.formatting.plan import LAST_RESORT, RANKS_IN_A_NODE, Plan
from efcore.frontend.formatting.proofs import plan_proof
from efcore.frontend.formatting.words import (
    INDENT,
    Code,
    Place,
    Word,
    hanging,
    under,
    under_leading,
)
from efcore.frontend.syntax import proof_tree, tree

Precedence = Callable[[str], int]

_NEIGHBOURS: Final = 4
_APPLICATIONS: Final = ("$", "$!")


def plan_item(code: Code, roots: list[tree.Node], precedence: Precedence) -> None:
    plan = Plan(code)
    planner = _Planner(plan, precedence)
    for root in roots:
        plan.hold(code.first(root), code.after(root))
    plan.break_together([code.word(root) for root in roots[1:]], 0)
    pending = [(root, 1) for root in roots]
    while pending:
        node, depth = pending.pop()
        if not isinstance(node, tree.Name | tree.Literal):
            plan.level = depth * RANKS_IN_A_NODE
            planner.visit(node)
            pending += [(child, depth + 1) for child in tree.children(node)]
    plan_brackets(plan)
    plan.finish()


class _Planner:
    def __init__(self, plan: Plan, precedence: Precedence) -> None:
        self._plan = plan
        self._code = plan.code
        self._words = plan.words
        self._precedence = precedence

    def visit(self, node: tree.Node) -> None:
        plan, code = self._plan, self._code
        start = code.word(node)
        match node:
            case tree.Apply():
                self._arguments(node)
            case tree.Chain():
                self._chain(node)
            case tree.Equation() | tree.Clause():
                self._right_side(start, node.body)
            case tree.Query() if isinstance(node.expression, tree.Where):
                self._where(start, node.expression)
            case tree.Guard():
                self._guard(node)
            case tree.Lambda():
                flat = hanging(start, 0)
                self._after_sign(node.body, start, flat, under(start, INDENT))
            case tree.Generator():
                self._after_sign(node.source, start)
            case tree.Assignment():
                self._after_sign(node.value, start)
            case tree.If():
                self._if(node)
            case tree.Let() if start.kind == "let":
                self._let(node)
            case tree.Locals():
                places = hanging(start), under(start, INDENT)
                self._block(code.first(node) + 1, code.after(node), node.declarations, *places)
            case tree.Case():
                self._case(node)
            case tree.LambdaCase():
                self._alternatives(start, code.first(node) + 2, node, node.clauses)
            case tree.Do():
                self._alternatives(start, code.first(node) + 1, node, node.statements)
            case tree.Record():
                brace = self._words[code.after(node.subject)]
                plan.place(brace, hanging(start), under(start, INDENT), rank=0)
            case tree.Annotated():
                plan_type(plan, start, code.after(node.inner), code.after(node))
            case _ if isinstance(node, LISTINGS):
                plan_listing(plan, node)
            case tree.Data():
                plan_data(plan, node)
            case proof_tree.Proof():
                plan_proof(plan, node)

    # Right-hand sides

    def _right_side(self, start: Word, body: tree.Node) -> None:
        if isinstance(body, tree.Where):
            self._where(start, body)
            body = body.body
        if isinstance(body, tree.Guards):
            bars = [self._code.word(guard) for guard in body.guards]
            self._plan.place(bars[0], hanging(start))
            for bar in bars[1:]:
                self._plan.place(bar, under(bars[0]))
            self._plan.break_together(bars, 1)
        else:
            self._after_sign(body, start)

    def _after_sign(self, body: tree.Node, start: Word, *also: Place) -> None:
        """What follows an `=` or an arrow."""
        index = self._code.first(body)
        sign, word = self._words[index - 1 : index + 1]
        self._plan.place(sign, hanging(start))
        self._plan.place(word, under_leading(sign, INDENT), hanging(start), *also, rank=2)

    def _guard(self, guard: tree.Guard) -> None:
        plan, code = self._plan, self._code
        index = code.first(guard)
        bar, first = self._words[index : index + 2]
        plan.hold(index + 1, code.after(guard))
        plan.place(first, under(bar, INDENT))
        for qualifier in guard.qualifiers[1:]:
            comma = self._words[code.first(qualifier) - 1]
            plan.place(comma, under(bar), rank=3)
            plan.place(code.word(qualifier), under(first))
        self._after_sign(guard.body, first, under(first), hanging(bar))
        sign = self._words[code.first(guard.body) - 1]
        plan.place(sign, under(first), hanging(first), under(bar))

    def _where(self, start: Word, node: tree.Where) -> None:
        index = self._code.after(node.body)
        while self._words[index].kind != "where" or self._is_empty_where(index, node):
            index += 1
        keyword = self._words[index]
        self._plan.place(keyword, hanging(start), rank=0)
        self._block(index + 1, self._code.after(node), node.declarations, hanging(keyword))

    def _is_empty_where(self, index: int, outer: tree.Where) -> bool:
        between = self._words[index + 1 : self._code.first(outer.declarations[0])]
        return any(word.kind == "where" for word in between)

    # Blocks

    def _block(self, start: int, end: int, entries: Sequence[tree.Node], *places: Place) -> None:
        if start < end:
            self._plan.place(self._words[start], *places)
            if self._words[start].kind != "{":
                spans = [(self._code.first(each), self._code.after(each)) for each in entries]
                self._plan.block(start, end, spans)

    def _alternatives(
        self, keyword: Word, start: int, node: tree.Node, entries: Sequence[tree.Node]
    ) -> None:
        places = under_leading(self._words[start - 1], INDENT), hanging(keyword)
        self._block(start, self._code.after(node), entries, *places, under(keyword, INDENT))
        self._plan.allow_break(self._words[start], 0)

    def _case(self, node: tree.Case) -> None:
        keyword, index = self._code.word(node), self._keyword("of", node.subject)
        self._plan.place(self._code.word(node.subject), hanging(keyword))
        self._plan.place(self._words[index], under(keyword), hanging(keyword))
        self._alternatives(keyword, index + 1, node, node.clauses)

    def _let(self, node: tree.Let) -> None:
        start, index = self._code.first(node), self._code.first(node.body)
        let, entry = self._words[start : start + 2]
        keyword, body = self._words[index - 1 : index + 1]
        deeper = under_leading(let, INDENT), hanging(let, 2 * INDENT), under(let, INDENT)
        self._block(start + 1, index - 1, node.declarations, *deeper)
        nested = under_leading(let), hanging(let)
        aligned = under(let), under(let, 1)
        places = (*nested, *aligned) if entry.breaks else (*aligned, hanging(let))
        self._plan.place(keyword, *places, rank=0)
        self._plan.place(body, under_leading(keyword, INDENT), *nested, under(let), hanging(let, 0))

    # Expressions

    def _keyword(self, kind: str, before: tree.Node) -> int:
        """A semicolon or an empty `where` may come between."""
        index = self._code.after(before)
        while (word := self._words[index]).kind != kind:
            self._plan.place(word, hanging(self._code.word(before)))
            index += 1
        return index

    def _if(self, node: tree.If) -> None:
        plan, code, index = self._plan, self._code, self._code.first(node)
        start = self._words[index]
        then = self._words[self._keyword("then", node.condition)]
        otherwise = self._words[self._keyword("else", node.consequent)]
        aligned = under(start), under(start, INDENT), under(code.word(node.condition))
        outer = self._words[index - 1 : index]
        chained = [under_leading(word) for word in outer if word.kind == "else"]
        plan.place(code.word(node.condition), hanging(start))
        plan.place(then, hanging(start), *aligned)
        nested = under_leading(then), *chained, under_leading(start), hanging(start)
        plan.place(otherwise, *nested, *aligned, under(then))
        if chained:
            plan.allow_break(then, 1)
        elif isinstance(node.alternative, tree.If):
            plan.allow_break(then, 1)
            plan.break_together(self._ladder(node), 0)
        else:
            plan.break_together([then, otherwise], 0)
        for keyword, branch in ((then, node.consequent), (otherwise, node.alternative)):
            places = [under_leading(keyword, INDENT), hanging(start), under(start, INDENT)]
            if keyword is otherwise:
                # A ladder of tests, each of which ends its line with `else`, does not drift right.
                flat = [under_leading(start)] if isinstance(branch, tree.If) else []
                places = [places[0], *flat, *places[1:], under(start), hanging(start, 0)]
            plan.place(code.word(branch), *places)

    def _ladder(self, node: tree.Node) -> Iterator[Word]:
        """Each `else` of `if … else if …` that does not already end its line."""
        while isinstance(node, tree.If):
            node = node.alternative
            index = self._code.first(node)
            if not self._words[index].breaks:
                yield self._words[index - 1]

    def _arguments(self, node: tree.Apply) -> None:
        index = self._code.first(node)
        function = self._words[index]
        arguments = [self._code.word(each) for each in node.arguments]
        # Calls that nest in their last arguments may be written as a flat column.
        flat = [under_leading(word) for word in self._words[index - 1 : index] if word.kind == "("]
        # Breaking `f (g (h x))` from the outside would leave one name on each line.
        shape = [type(each) for each in (node.function, *node.arguments[:2])]
        is_wrapper = shape == [tree.Name, tree.Bracket]
        for count, word in enumerate(arguments):
            earlier = map(under, arguments[: min(count, _NEIGHBOURS)])
            places = hanging(function), under(function, INDENT), *earlier, *flat
            self._plan.place(word, *places, rank=LAST_RESORT if is_wrapper else 0)
            word.series = node

    def _chain(self, node: tree.Chain) -> None:
        """An operator hangs from the start of its own left operand, by the fixities."""
        code = self._code
        whole = code.word(node)
        runs: list[tuple[int, Word, Word]] = []  # a precedence, its first operand and operator
        for name, left, right in zip(
            node.operators, node.operands, node.operands[1:], strict=False
        ):
            precedence, start = self._precedence(name.text), code.word(left)
            operator, operand = code.word(name), code.word(right)
            while runs and runs[-1][0] > precedence:
                start = runs.pop()[1]
            if not runs or runs[-1][0] < precedence:
                runs.append((precedence, start, operator))
            _, start, earliest = runs[-1]
            aligned = hanging(start), under(start), under(start, INDENT), under(whole)
            outdented = under(start, -len(operator.text) - 1)
            earlier = [under(earliest)] if earliest is not operator else []
            self._plan.place(operator, *aligned, outdented, *earlier, hanging(start, 0))
            self._plan.place(operand, *aligned, hanging(start, 0))
            operator.series, operand.series = (earliest, "before"), (earliest, "after")
            if operator.space:
                follower = operand if name.text in _APPLICATIONS else operator
                self._plan.allow_break(follower, precedence)
