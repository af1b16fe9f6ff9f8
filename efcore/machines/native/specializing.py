"""Shows compiled code's heap to the specializer, and compiles the residuals."""

from collections.abc import Callable, Hashable
from typing import cast

from efcore.core.constructors import Constructor
from efcore.core.terms import Site
from efcore.machines.graph.nodes import Node
from efcore.machines.interface import Machine
from efcore.machines.native import words
from efcore.machines.native.assembly import Assembler, Compiled
from efcore.machines.native.closures import Closures
from efcore.machines.native.heap import Heap
from efcore.machines.specializer.annotation import Annotations
from efcore.machines.specializer.listing import Constructed, Known, Listing, Suspended


class Specializer:
    """It is also the view, whose handles are words. Nothing is collected while that is in use."""

    def __init__(self, assembler: Assembler, heap: Heap, load: Callable[[Compiled], None]) -> None:
        assert assembler.source is not None
        graph, root, self._main = assembler.source
        self._assembler, self._heap, self._load = assembler, heap, load
        self._annotations = Annotations(Listing(graph, root))
        self._code: dict[int, tuple[Node, Closures]] = {}
        self._entries: dict[Listing, int] = {}
        self._note_labels(self._main)

    def reduce(self, machine: Machine, site: Site | None) -> None:
        """Has the code go on with the residual of its value."""
        heap, operand = self._heap, self._handle(self._heap[words.VALUE])
        listing, arguments = self._annotations.specialize(machine, self, operand, site)
        self._annotations.charge(machine, site)
        heap[words.LABEL] = words.ENTER
        if listing is None:
            return
        if listing not in self._entries:
            compiled, closures = self._assembler.residual(
                listing.graph, listing.root, listing.parameters
            )
            self._load(compiled)
            self._note_labels(closures)
            self._entries[listing] = compiled.entry.number
        for word in reversed(arguments):
            heap[words.STACK_POINTER] -= words.WORD
            heap[heap[words.STACK_POINTER]] = cast(int, word)
        heap[words.LABEL], heap[words.VALUE] = self._entries[listing], words.NOTHING

    def constant(self, node: Node) -> Hashable:
        return self._main.laid_out(node)

    def read(self, handle: Hashable) -> Known | Constructed | Suspended | None:
        heap, word = self._heap, cast(int, handle)
        kind, number, _ = (0, 0, 0) if word & words.TAG_BITS else words.parts_of(heap[word])
        if kind == words.DATA:
            fields = [self._handle(each) for each in heap.fields(word)]
            return Constructed(cast(Constructor, heap.shown(word)), fields)
        if kind in (words.FUNCTION, words.THUNK):
            return self._suspended(word, [])
        if kind == words.PARTIAL:
            function, *arguments = self._following(word, 1 + number)
            return self._suspended(function, arguments)
        return None if kind == words.HOLE else Known(heap.shown(word))

    def _suspended(self, word: int, arguments: list[int]) -> Suspended | None:
        """A function that has some arguments is the lambda that takes the next."""
        code = self._code.get(words.parts_of(self._heap[word])[1])
        if code is None:
            return None
        node, closures = code
        names = closures.captured(node)
        captured: dict[Node, Hashable] = {node: word}
        captured.update(zip(names, self._following(word, len(names)), strict=True))
        if arguments:
            lambdas, parameters, _ = closures.scopes.function(node)
            given = zip(parameters, arguments, strict=False)
            captured.update({name: each for name, each in given if name is not None})
            node = lambdas[len(arguments)]
        return Suspended(node, captured)

    def _following(self, word: int, count: int) -> list[int]:
        return [self._handle(self._heap[word + words.WORD * (1 + n)]) for n in range(count)]

    def _handle(self, word: int) -> int:
        while not word & words.TAG_BITS:
            kind, _, half = words.parts_of(self._heap[word])
            if kind not in (words.INDIRECT, words.JOINED):
                break
            word = half if kind == words.JOINED else self._heap[word + words.WORD]
        return word

    def _note_labels(self, closures: Closures) -> None:
        self._code.update(
            {label.number: (node, closures) for node, label in closures.labels.items()}
        )
