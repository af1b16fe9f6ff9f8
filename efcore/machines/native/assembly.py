"""Compiles a program, and later any template or residual that it needs, to modules of pages."""

from collections.abc import Callable, Iterator
from typing import Final, NamedTuple

from efcore.core.constructors import Constructor
from efcore.core.limits import deep_recursion
from efcore.core.program import Linked
from efcore.core.templates import Template
from efcore.machines.graph.instantiate import Graph, template_graph
from efcore.machines.graph.nodes import ATOM, VAR, Node, follow, reachable
from efcore.machines.graph.scopes import Scopes
from efcore.machines.native import CannotCompileError, wat, words
from efcore.machines.native.bodies import Body
from efcore.machines.native.closures import Closures
from efcore.machines.native.emitter import REGISTERS, Emitter
from efcore.machines.native.image import Image, Label
from efcore.machines.native.ledger import Ledger

# The time to compile a function grows faster than its size, and a jump between pages is slow.
_PAGE_LINES: Final = 30_000
_TEMPLATE_STATICS: Final = 1 << 20
# For each field of a constructor or argument of a function: more than any template or routine uses.
_ROOM_PER_PART: Final = 512
_STEPS_PER_PART: Final = 16
# Kept for the code that `specialize` makes. Only what is used of it takes any memory.
_RESIDUAL_STATICS: Final = 64 << 20
_RESIDUAL_SLACK: Final = 1 << 19
_RESIDUAL_CENTRES: Final = 1000


class Compiled(NamedTuple):
    """`text` is a module that puts its pages in the table, and `labels` are those that it adds."""

    text: str
    entry: Label
    labels: list[Label]


class Assembler:
    def __init__(self) -> None:
        self.image = Image()
        self.ledger = Ledger(self.image)
        self.primitives: dict[str, int] = {}
        self.source: tuple[Graph, Node, Closures] | None = None  # if it can `specialize`
        self.page_count = 0
        self.heap_base = self.slack = self.stride = 0

    def program(self, program: Linked, is_own: Callable[[str], bool]) -> Compiled:
        graph, image = Graph(program, specializes=True), self.image
        root = graph.take_root()
        specializes = "specialize" in graph.primitives
        _require_sites(root, graph)
        with deep_recursion():
            scopes = Scopes([root, *graph.primitives.values()], graph, is_own)
            closures = Closures(scopes, image, self.ledger)
            self.source = (graph, root, closures) if specializes else None
            if "primitive" in graph.primitives:
                self.primitives = {name: closures.static(e) for name, e in graph.primitives.items()}
            first = Emitter(image, self.ledger, image.label(None, words.OWN))
            Body(closures, first).start(root)
            bodies = [first, *self._rest(closures)]
        arities = [each.arity for each in image.atoms if isinstance(each, Constructor)]
        parts = 2 + max([2, *arities, *(label.arity for label in image.labels)])
        self.slack = max(each.room for each in bodies) + _ROOM_PER_PART * parts
        self.stride = max(each.stride for each in bodies) + _STEPS_PER_PART * parts
        self.slack += _RESIDUAL_SLACK * specializes
        statics_end = image.end + _TEMPLATE_STATICS + _RESIDUAL_STATICS * specializes
        self.heap_base = self.ledger.place_centres(statics_end, _RESIDUAL_CENTRES * specializes)
        return self._module(bodies, self._centres())

    def residual(self, graph: Graph, root: Node, free: list[Node]) -> tuple[Compiled, Closures]:
        """As a function of its free variables. It must fit in the room that was left for it."""
        with deep_recursion():
            scopes = Scopes([root, *graph.primitives.values()], graph, lambda _module: True)
            closures = Closures(scopes, self.image, self.ledger)
            first = Emitter(self.image, self.ledger, self.image.label(None, words.OWN))
            Body(closures, first).template([*free], root)
            bodies = [first, *self._rest(closures)]
        ledger, room = self.ledger, max(each.room for each in bodies) + words.WORD * len(free)
        centres_end = ledger.address_of(ledger.centre_count)
        is_full = self.image.end > ledger.first_centre - _TEMPLATE_STATICS
        if is_full or room > _RESIDUAL_SLACK // 2 or centres_end > self.heap_base:
            raise CannotCompileError
        return self._module(bodies, self._centres()), closures

    def _centres(self) -> list[str]:
        return [
            f"(global $centre{number} i32 {wat.i32(self.ledger.address_of(number))})"
            for number in range(self.ledger.centre_count)
        ]

    def template(self, template: Template) -> tuple[Compiled, bool]:
        """As a function of its parameters, and whether it has anything to evaluate."""
        graph = template_graph(template)
        body = root = graph.take_root()
        for _ in template.parameters:
            body = follow(body.a)
        used = {node.depth: node for node in reachable([root]) if node.kind == VAR}
        parameters: list[Node | None] = [used.get(n + 1) for n in range(len(template.parameters))]
        with deep_recursion():
            scopes = Scopes([root], graph, lambda _module: False)
            closures = Closures(scopes, self.image, self.ledger)
            first = Emitter(self.image, self.ledger, self.image.label(None, words.BUILT_IN))
            Body(closures, first).template(parameters, body)
            return self._module([first, *self._rest(closures)], []), body.kind < VAR

    def _rest(self, closures: Closures) -> Iterator[Emitter]:
        while closures.uncompiled:
            # Last in, first out, which keeps a function near its thunks and callees.
            node, label = closures.uncompiled.pop()
            Body(closures, code := Emitter(self.image, self.ledger, label)).closure(node)
            yield code

    def _module(self, bodies: list[Emitter], definitions: list[str]) -> Compiled:
        pages: list[list[Emitter]] = []
        lines = _PAGE_LINES
        for body in bodies:
            if lines >= _PAGE_LINES:
                pages.append([])
                lines = 0
            pages[-1].append(body)
            lines += len(body.lines)
        numbers = range(self.page_count, self.page_count + len(pages))
        self.page_count = numbers.stop
        text = [
            '(module (import "" "memory" (memory 1)) (import "" "pages" (table 0 funcref))',
            *definitions,
            f"(elem {wat.i32(numbers[0])} {' '.join(f'$page{number}' for number in numbers)})",
            *map(self._page, numbers, pages),
            ")",
        ]
        labels = sorted(
            (label for body in bodies for label in body.entries), key=lambda e: e.number
        )
        return Compiled("\n".join(text), bodies[0].entries[0], labels)

    def _page(self, number: int, bodies: list[Emitter]) -> str:
        labels = {label.number: label for body in bodies for label in body.entries}
        for label in labels.values():
            label.page = number
        first, blocks = min(labels), [block for body in bodies for block in body.blocks]
        targets = [f"$L{n}" if n in labels else "$shared" for n in range(first, max(labels) + 1)]
        size = self.ledger.centre_bytes
        # From one application's account to the next. In one's own code each begins a centre.
        is_inside = f"(i32.and {wat.CALLER} {wat.i32(size - 1)})"
        stride = f"(select {wat.i32(words.ACCOUNT_BYTES)} {wat.i32(size)} {is_inside})"
        return wat.source("page").format(
            number=number,
            locals=" ".join(f"(local $v{index} i64)" for index in range(REGISTERS)),
            blocks=" ".join(f"block {block}" for block in reversed(blocks)),
            targets=" ".join(targets),
            first=first,
            code="\n".join(line for body in bodies for line in body.lines),
            apply=wat.source("apply").format(centre_bytes=size, stride=stride),
            slack=self.slack,
        )


def _require_sites(root: Node, graph: Graph) -> None:
    """Code without a site is taken for a primitive's."""
    built_in = set(reachable([*graph.primitives.values()]))
    if any(e.site is None and e.kind != ATOM and e not in built_in for e in reachable([root])):
        raise CannotCompileError
