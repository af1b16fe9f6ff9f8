"""Lays out the objects that a graph's nodes become, and lists the code that they will need."""

from collections import Counter, deque

from efcore.core.constructors import Constructor
from efcore.machines.graph.nodes import ATOM, DATA, LAM, VAR, Node, children, follow, reachable
from efcore.machines.graph.scopes import Nodes, Scopes, serial_of
from efcore.machines.native import words
from efcore.machines.native.emitter import Emitter
from efcore.machines.native.image import Image, Label
from efcore.machines.native.ledger import Cost, Ledger, cost_of
from efcore.machines.native.wat import CENTRE, HP, get, i32, i64, move, store


class Closures:
    def __init__(self, scopes: Scopes, image: Image, ledger: Ledger) -> None:
        self.scopes = scopes
        self.image = image
        self.uncompiled: deque[tuple[Node, Label]] = deque()
        self._ledger = ledger
        self.labels: dict[Node, Label] = {}
        self._statics: dict[Node, int] = {}
        self._betas: dict[Node, tuple[Cost, int]] = {}

    def captured(self, node: Node) -> list[Node]:
        return sorted(self.scopes.free_in(node) - {node}, key=serial_of)

    def label(self, node: Node) -> Label:
        """Of a function's or a thunk's code."""
        if node not in self.labels:
            label = self.labels[node] = self.image.label(node.site, self.scopes.owner(node))
            label.size = words.WORD * len(self._contents(node))
            if node.kind == LAM:
                self._describe_function(label, self.scopes.function(node).lambdas)
            self.uncompiled.append((node, label))
        return self.labels[node]

    def beta(self, function: Node) -> tuple[Cost, int]:
        """What it costs the lambda, and how many copies have no site and so cost the caller."""
        if function not in self._betas:
            bind = function.depth + 1
            scope = reachable([follow(function.a)], bind)
            copied = [each.site for each in scope if each.kind != VAR or each.depth > bind]
            placed = [site for site in copied if site is not None]
            cost = cost_of("copies", *placed) + cost_of("copied", *placed)
            if function.site is not None:
                cost[function.site, "entered"] += 1
            self._betas[function] = cost, len(copied) - len(placed)
        return self._betas[function]

    def static(self, root: Node) -> int:
        """Its word."""
        unfilled: list[Node] = []

        def word(node: Node | None) -> int:
            if node is None:
                return words.NOTHING
            if node not in self._statics:
                if node.kind == ATOM:
                    return self.image.word(node.payload)
                self._statics[node] = self.image.reserve(1 + len(self._contents(node)))
                unfilled.append(node)
            return self._statics[node]

        result = word(root)
        for node in unfilled:  # grows
            contents = [word(each) for each in self._contents(node)]
            self.image.fill(self._statics[node], [self._header(node), *contents])
        return result

    def laid_out(self, node: Node) -> int | None:
        """The word of a static node, if any code uses it."""
        return self._statics.get(node)

    def build(self, code: Emitter, nodes: list[Node]) -> list[str]:
        """Their words, unevaluated. A shared node is made when a path first needs it."""
        known, offsets, size = code.path.locals, dict[Node, int](), 0
        pending = nodes[::-1]
        while pending:
            node = pending.pop()
            if not (node in known or node in offsets or self.scopes.is_static(node)):
                offsets[node], contents = size, self._contents(node)
                size += 1 + len(contents)
                pending += filter(None, contents)

        def fresh(node: Node) -> str:
            return f"(i64.extend_i32_u (i32.add {HP} {i32(offsets[node] * words.WORD)}))"

        def word(node: Node | None) -> str:
            if node is None:
                return i64(words.NOTHING)
            if node in known:
                return get(known[node])
            return fresh(node) if node in offsets else i64(self.static(node))

        for node, offset in offsets.items():
            header = i64(self._header(node))
            if node.kind != DATA and words.OWN not in (code.owner, self.scopes.owner(node)):
                header = code.header(self._header(node), 0, CENTRE)
            contents_words = [header, *map(word, self._contents(node))]
            code.emit(*[store(HP, at, each) for at, each in enumerate(contents_words, offset)])
        wanted = set(nodes)
        for node in offsets:
            if node in wanted or self.scopes.is_named(node):
                known[node] = code.local(fresh(node))
        if size:
            code.emit(move("$hp", size))
            code.room += size * words.WORD
        return [word(node) for node in nodes]

    def behind(self, code: Emitter, needed: Nodes) -> tuple[set[Node], set[Node]]:
        """The variables that these are, or will be made of; and the nodes not yet made."""
        seen, pending = set(needed), list(needed)
        for node in pending:  # grows
            if node not in code.path.locals:
                further = self.scopes.free_in(node) - seen
                seen |= further
                pending += further
        made = {node for node in seen if node in code.path.locals}
        return made, seen - made

    def _contents(self, node: Node) -> list[Node | None]:
        """A thunk needs a word for its value, so it may have a spare one."""
        if node.kind == DATA:
            return [*children(node)]
        captured = self.captured(node)
        return [*captured] if captured or node.kind == LAM else [None]

    def _header(self, node: Node) -> int:
        if isinstance(node.payload, Constructor):
            return self.image.header(node.payload)
        kind = words.FUNCTION if node.kind == LAM else words.THUNK
        return words.header(kind, self.label(node).number)

    def _describe_function(self, label: Label, lambdas: list[Node]) -> None:
        label.arity = len(lambdas)
        if label.owner == words.BUILT_IN:
            label.counters = self.image.reserve(len(lambdas))
            self.image.fill(label.counters, [self.beta(each)[1] for each in lambdas])
            return
        so_far: list[Cost] = [Counter()]
        for each in lambdas[:-1]:
            so_far.append(so_far[-1] + self.beta(each)[0])
        label.counters = self._ledger.counters(label.owner, *so_far)
