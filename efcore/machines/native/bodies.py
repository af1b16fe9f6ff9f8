"""Compiles expressions, counting the steps that the graph machine would take.

That machine takes a step to go to an unevaluated function or operand, and none to go on to a node
that the redex has turned out to be.
"""

from collections import Counter
from typing import Final, cast

from efcore.core.constructors import PAIR, TUPLE_PAIR
from efcore.core.terms import Site
from efcore.machines import operations
from efcore.machines.graph.nodes import ATOM, LAM, Node, operands
from efcore.machines.graph.scopes import Nodes, is_case, is_failure, serial_of, spine
from efcore.machines.native import wat, words
from efcore.machines.native.applications import Primitive, as_primitive, cost_to_caller
from efcore.machines.native.arithmetic import Operand, is_comparison, shortcut
from efcore.machines.native.closures import Closures
from efcore.machines.native.emitter import Emitter, Frame
from efcore.machines.native.ledger import cost_of
from efcore.machines.native.selection import emit_tests
from efcore.machines.native.wat import (
    CENTRE,
    VALUE,
    address,
    get,
    i32,
    i64,
    load,
    put,
    put_register,
    when,
)
from efcore.machines.operations import Operation

_NO_NODES: Final[Nodes] = frozenset()


class Body:
    """`later` is always what is needed after the node in hand has its value."""

    def __init__(self, closures: Closures, code: Emitter) -> None:
        self._closures = closures
        self._scopes = closures.scopes
        self._image = closures.image
        self._code = code

    def closure(self, node: Node) -> None:
        code, captured = self._code, self._closures.captured(node)
        if code.owner != words.OWN:
            code.emit(put("$centre", wat.CALLER))
        if code.owner == words.FOREIGN and node.kind == LAM and not self._scopes.is_static(node):
            own = f"(i32.load offset=4 {address(VALUE)})"
            code.emit(put("$centre", f"(select {own} {CENTRE} {own})"))
        if node in self._scopes.free_in(node):
            code.path.locals[node] = code.local(VALUE)
        for index, each in enumerate(captured, 1):
            code.path.locals[each] = code.local(load(address(VALUE), index))
        if node.kind != LAM:
            self._compute(node)
            return
        lambdas, parameters, body = self._scopes.function(node)
        for each in lambdas:
            code.charge(self._closures.beta(each)[0], 0)
        self._function(parameters, body)

    def template(self, parameters: list[Node | None], body: Node) -> None:
        self._code.emit(put("$centre", wat.CALLER))
        self._function(parameters, body)

    def start(self, root: Node) -> None:
        """The code that makes the root, and so every constant, and evaluates nothing."""
        self._code.leave("$return", self._build(root))

    def _function(self, parameters: list[Node | None], body: Node) -> None:
        code = self._code
        for index, parameter in enumerate(parameters):
            if parameter is not None:
                code.path.locals[parameter] = code.local(load(wat.SP, index))
        code.emit(wat.move("$sp", len(parameters)))
        self._result(body)

    def _build(self, node: Node) -> str:
        return self._closures.build(self._code, [node])[0]

    def _is_value(self, node: Node) -> bool:
        return node.kind >= LAM or node in self._code.path.evaluated

    # Code that ends by going elsewhere

    def _result(self, node: Node) -> None:
        if self._scopes.is_in_place(node):
            self._compute(node)
            return
        word = self._build(node)
        self._code.settle()
        self._code.leave("$return" if self._is_value(node) else "$enter", word)

    def _compute(self, node: Node) -> None:
        self._code.keep_only(self._closures.behind(self._code, self._scopes.free_in(node))[0])
        if is_failure(node):
            self._code.settle()
            self._name_operation(cast(Operation, node.payload), node.site)
            self._code.emit(put("$status", i32(words.FAILED)), "(br $leave)")
        elif is_case(node):
            self._case(node)
        elif (primitive := as_primitive(self._closures, node)) is None:
            self._call(node)
        elif primitive.chooses:
            self._choice(primitive)
        else:
            self._operation(primitive, None)

    def _call(self, node: Node) -> None:
        code, (function, arguments, sites) = self._code, spine(self._scopes, node)
        is_known = function.kind == LAM and function.site is not None
        lambdas = self._scopes.function(function).lambdas if is_known else []
        taken = len(lambdas) if len(lambdas) <= len(arguments) else 0
        code.charge(Counter(), len(arguments) - 1)
        if self._scopes.is_in_place(function):
            self._await_function(self._closures.build(code, arguments), sites)
            code.charge(Counter(), 1)
            self._compute(function)
            return
        callee, *given = self._closures.build(code, [function, *arguments])
        if not taken:
            code.push(*given)
            code.settle()
            code.emit(
                put_register(words.CALLER, code.call_accounts(sites)),
                put("$count", i32(len(given))),
            )
            code.leave("$apply", callee)
            return
        if given[taken:]:
            self._await_function(given[taken:], sites[taken:])
        code.push(*given[:taken])
        for each, site in zip(lambdas, sites, strict=False):
            code.charge(cost_to_caller(self._closures, each, site), 1)
        code.settle()
        label = self._closures.label(function)
        if label.owner == words.FOREIGN:
            is_own = code.owner == words.OWN
            code.emit(
                put_register(words.CALLER, code.call_accounts(sites[:1]) if is_own else CENTRE)
            )
        code.emit(put("$label", i32(label.number)))
        code.leave("$dispatch", callee)

    def _await_function(self, arguments: list[str], sites: list[Site | None]) -> None:
        header = self._code.header(words.FRAME, words.APPLY, self._code.call_accounts(sites))
        self._code.push(header, i64(words.small(len(arguments))), *arguments)

    def _choice(self, primitive: Primitive) -> None:
        code, kind, (test, *rest) = self._code, primitive.operation.code, primitive.parts
        code.charge(primitive.cost, primitive.steps)
        if kind == operations.SPECIALIZE:
            unevaluated = Operand(self._build(test))
            code.charge(cost_of("delta", primitive.site), 1)
            code.settle()
            self._ask(primitive, [unevaluated])
            return
        word = self._value(test, self._scopes.needs(*rest), primitive.site)
        code.charge(cost_of("delta", primitive.site), 1)
        if kind == operations.SEQ:
            self._result(rest[0])
            return
        outcomes: dict[int, list[Node | None]] = {
            operations.IF: [*rest],
            operations.AND: [rest[0], None],
            operations.OR: [None, rest[0]],
        }
        tested = as_primitive(self._closures, test) if self._scopes.is_in_place(test) else None
        is_truth = tested is not None and is_comparison(tested.operation.code)
        for truth, outcome in zip((words.TRUE, words.FALSE), outcomes[kind], strict=True):
            otherwise = code.new_place()
            if truth == words.TRUE or not is_truth:
                code.emit(f"(br_if {otherwise} (i64.ne {word} {i64(truth)}))")
            with code.branch():
                if outcome is not None:
                    self._result(outcome)
                else:
                    code.settle()
                    code.leave("$return", i64(truth))
            if truth == words.FALSE and is_truth:
                return
            code.mark(otherwise)
        code.settle()
        self._ask(primitive, [Operand(word)])

    def _case(self, node: Node) -> None:
        code, (subject, *bodies) = self._code, operands(node)
        operation = cast(Operation, node.payload)
        scopes = [self._scopes.alternative(node, index) for index in range(len(bodies))]
        later = _NO_NODES.union(*[needed for _, needed in scopes])
        # A variable is tested before it is evaluated, since a thunk passes no test.
        is_variable = self._scopes.is_named(subject) and not self._is_value(subject)
        word = self._build(subject) if is_variable else self._value(subject, later, node.site)
        code.pause()
        tests, places = code.new_place(), [code.new_place() for _ in bodies]
        kept = self._closures.behind(code, later)[0]
        if is_variable:
            self._skip_indirection(subject)
        tested = code.local(word)
        frame = code.new_frame(kept, node.site)
        frame.label.tests = self._image.operation(operation)
        frame.label.account = code.account_offset(node.site)
        code.emit(f"(br {tests})")
        code.resume(frame)
        if is_variable and subject in kept:
            self._skip_indirection(subject)
        code.emit(put(tested, VALUE))
        code.mark(tests)
        emit_tests(code, self._image, operation, get(tested), places)
        code.push_frame(frame)
        code.leave("$select", get(tested))

        code.charge(cost_of("delta", node.site), 1)
        for place, body, (fields, _) in zip(places, bodies, scopes, strict=True):
            code.mark(place)
            with code.branch():
                for field in fields:
                    position = cast(Operation, field.payload).position
                    code.path.locals[field] = code.local(load(address(get(tested)), position + 1))
                self._result(body)

    # Code that goes on with a value

    def _value(self, node: Node, later: Nodes, site: Site | None) -> str:
        code = self._code
        if not self._scopes.is_in_place(node):
            word = self._build(node)
            if not self._is_value(node):
                self._evaluate(code.path.locals[node], later - {node}, node, "$force", site)
                code.path.evaluated.add(node)
            return word
        code.charge(Counter(), 1)
        primitive = as_primitive(self._closures, node)
        if primitive is not None and not primitive.chooses:
            return self._operation(primitive, later)
        # What both it and the rest need must be made now, or each would make its own.
        inside = self._closures.behind(code, self._scopes.needs(node))[1]
        shared = inside & self._closures.behind(code, later)[1]
        self._closures.build(code, sorted(shared, key=serial_of))
        code.pause()
        frame = self._push_frame(later, site)
        with code.branch(keeps_cost=False):
            self._compute(node)
        code.resume(frame)
        return get(code.local(VALUE))

    def _evaluate(
        self, local: str, later: Nodes, node: Node | None, routine: str, site: Site | None
    ) -> None:
        code, word, done = self._code, get(local), self._code.new_place()
        code.pause()
        code.emit(
            f"(br_if {done} (i32.eqz {wat.is_object(word)}))",
            f"(br_if {done} (i32.lt_u (local.tee $kind {wat.kind_of(word)}) {i32(words.THUNK)}))",
            when(
                f"(i32.eq (local.get $kind) {i32(words.INDIRECT)})",
                put(local, load(address(word), 1)),
                f"(br {done})",
            ),
        )
        frame = code.new_frame(self._closures.behind(code, later)[0] - {node}, site)
        code.push_frame(frame)
        code.leave(routine, word)
        code.resume(frame)
        code.emit(put(local, VALUE))
        code.mark(done)

    def _operation(self, primitive: Primitive, later: Nodes | None) -> str:
        """With nothing `later`, it returns its result."""
        code, kind, site = self._code, primitive.operation.code, primitive.site
        code.charge(primitive.cost, primitive.steps)
        busy = set(code.path.busy)
        values = self._operands(primitive, later or _NO_NODES)
        code.charge(cost_of("delta", site), 1)
        if later is None:
            code.settle()
        code.pause()
        result, slow, done = code.local(), code.new_place(), code.new_place()
        selects = kind in (operations.HEAD, operations.TAIL)
        if selects:
            self._select_part(kind, values[0].word, result, slow)
        elif quick := shortcut(kind, *values) if len(values) == 2 else None:
            code.emit(*[f"(br_if {slow} (i32.eqz {each}))" for each in quick.conditions])
            truth = f"(select {i64(words.TRUE)} {i64(words.FALSE)} {quick.result})"
            code.emit(put(result, truth if is_comparison(kind) else quick.result))
        else:
            code.emit(f"(br {slow})")
        if later is None:
            code.leave("$enter" if selects else "$return", get(result))
            code.mark(slow)
            self._ask(primitive, values)
            return VALUE
        code.emit(f"(br {done})")
        code.mark(slow)
        frame = self._push_frame(later, site)
        self._ask(primitive, values)
        code.resume(frame)
        code.emit(put(result, VALUE))
        code.mark(done)
        if selects:
            self._evaluate(result, later, None, "$enter", site)
        if not self._scopes.is_named(primitive.parts[0]):
            code.path.locals.pop(primitive.parts[0], None)
        code.path.busy = {*busy, *code.path.locals.values(), result}
        return get(result)

    def _operands(self, primitive: Primitive, later: Nodes) -> list[Operand]:
        first, *others = primitive.parts
        found = [self._value(first, later | self._scopes.needs(*others), primitive.site)]
        if others and self._scopes.is_static(first):
            found.append(self._value(others[0], later, primitive.site))
        elif others:
            # Its value waits under its own name, as if it were a variable.
            known = self._code.path.locals
            known[first] = known.get(first) or self._code.local(found[0])
            found = [get(known[first]), self._value(others[0], later | {first}, primitive.site)]
        literals = [each.payload if each.kind == ATOM else None for each in primitive.parts]
        return [Operand(*each) for each in zip(found, literals, strict=True)]

    def _select_part(self, kind: int, pair: str, result: str, otherwise: str) -> None:
        header = f"(i64.load {address(pair)})"
        tests = [
            f"(i64.ne {header} {i64(self._image.header(each))})" for each in (PAIR, TUPLE_PAIR)
        ]
        self._code.emit(
            f"(br_if {otherwise} (i32.eqz {wat.is_object(pair)}))",
            f"(br_if {otherwise} (i32.and {' '.join(tests)}))",
            put(result, load(address(pair), 1 if kind == operations.HEAD else 2)),
        )

    def _skip_indirection(self, variable: Node) -> None:
        local = self._code.path.locals[variable]
        is_indirect = f"(i32.eq {wat.kind_of(get(local))} {i32(words.INDIRECT)})"
        skip = put(local, load(address(get(local)), 1))
        self._code.emit(when(wat.is_object(get(local)), when(is_indirect, skip)))

    def _push_frame(self, later: Nodes, site: Site | None) -> Frame:
        frame = self._code.new_frame(self._closures.behind(self._code, later)[0], site)
        self._code.push_frame(frame)
        return frame

    def _ask(self, primitive: Primitive, values: list[Operand]) -> None:
        second = values[1].word if values[1:] else i64(words.NOTHING)
        self._code.emit(f"(i64.store {i32(words.OPERAND)} {second})")
        self._name_operation(primitive.operation, primitive.site)
        self._code.leave("$operate", values[0].word)

    def _name_operation(self, operation: Operation, site: Site | None) -> None:
        self._code.emit(
            put_register(words.OPERATION, i32(self._image.operation(operation))),
            put_register(words.CALLER, self._code.operation_account(site)),
        )
