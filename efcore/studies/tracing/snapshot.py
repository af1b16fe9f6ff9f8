"""Chooses the part of a heap to show, and writes it as plain data."""

from collections import deque
from collections.abc import Callable
from itertools import islice
from typing import Final, NamedTuple

from efcore.evaluation.results import Json
from efcore.machines.inspection import Inspector, NodeView

_STACK_SEEDS: Final = 6
_NODES_PER_EXPANSION: Final = 12
_STACK_ENTRIES: Final = 12
_MEMO_ROWS: Final = 30


class View(NamedTuple):
    max_nodes: int = 150
    open: frozenset[int] = frozenset()
    expand: frozenset[int] = frozenset()
    indirections: bool = False
    over_library: bool = False


def heap_fields(inspector: Inspector, view: View, is_fresh: Callable[[int], bool]) -> Json:
    """The fields of a frame that show the heap."""
    snapshot, redex = Snapshot(inspector, view), inspector.redex()
    stack, depth = inspector.stack(_STACK_ENTRIES)
    return {
        "redex": None if redex is None else snapshot.id_of(redex),
        "roots": snapshot.roots(),
        "stack": [
            {"node": None if node is None else snapshot.id_of(node), "text": text}
            for node, text in stack
        ],
        "stackDepth": depth,
        "nodes": snapshot.nodes(is_fresh),
    }


class Snapshot:
    def __init__(self, inspector: Inspector, view: View) -> None:
        self._inspector = inspector
        self._view = view
        self._views: dict[object, NodeView] = {}
        self._shown: dict[object, None] = {}
        self._roots = [self._step_to(root) for root in inspector.roots()]
        # The whole graph if it fits, and otherwise the surroundings of the redex.
        if not self._spread(self._roots + self._focus()[:1], view.max_nodes):
            self._shown.clear()
            self._spread(self._focus() + self._roots, view.max_nodes)
        self._honour_expansions()

    def id_of(self, node: object) -> int:
        return self._describe(self._inspector.resolve(node)).id

    def roots(self) -> list[int]:
        return [self._describe(root).id for root in self._roots if root in self._shown]

    def nodes(self, is_fresh: Callable[[int], bool]) -> list[Json]:
        """In the order of a walk from the roots, which changes little from step to step."""
        ordered: dict[object, None] = {}
        pending = [*reversed(self._shown), *reversed(self._roots)]
        while pending:
            node = pending.pop()
            if node in self._shown and node not in ordered:
                ordered[node] = None
                pending += reversed(self._children(node))
        return [self._write(node, is_fresh) for node in ordered]

    def _focus(self) -> list[object]:
        redex = self._inspector.redex()
        waiting = [entry.node for entry in self._inspector.stack(_STACK_SEEDS)[0]]
        return [self._step_to(node) for node in (redex, *waiting) if node is not None]

    def _describe(self, node: object) -> NodeView:
        if node not in self._views:
            self._views[node] = self._inspector.describe(node)
        return self._views[node]

    def _step_to(self, node: object) -> object:
        return node if self._view.indirections else self._inspector.resolve(node)

    def _is_folded(self, view: NodeView) -> bool:
        return view.foldable and view.id not in self._view.open

    def _children(self, node: object) -> list[object]:
        view = self._describe(node)
        return [] if self._is_folded(view) else [self._step_to(edge.target) for edge in view.edges]

    def _spread(self, seeds: list[object], room: int) -> bool:
        """Show nodes breadth first. Returns whether there was room for all."""
        queue = deque(seeds)
        while queue:
            node = queue.popleft()
            if node not in self._shown:
                if room == 0:
                    return False
                room -= 1
                self._shown[node] = None
                queue += self._children(node)
        return True

    def _honour_expansions(self) -> None:
        wanted = set(self._view.expand | self._view.open)
        while ready := [node for node in self._shown if self._describe(node).id in wanted]:
            for node in ready:
                wanted.discard(self._describe(node).id)
                children = self._children(node)
                self._spread(children, max(len(children), _NODES_PER_EXPANSION))

    def _write(self, node: object, is_fresh: Callable[[int], bool]) -> Json:
        view = self._describe(node)
        children = self._children(node)
        edges = [
            {"to": self._describe(child).id, "role": edge.role}
            | ({"label": edge.label} if edge.label else {})
            for edge, child in zip(view.edges, children, strict=False)
            if child in self._shown
        ]
        written = {
            "id": view.id,
            "kind": view.kind,
            "label": view.label,
            "name": view.name,
            "depth": view.depth,
            "state": view.state,
            "fresh": is_fresh(view.id),
            "folded": self._is_folded(view),
            "cut": len(edges) < len(children),
            "edges": edges,
            "detail": list(view.detail),
            "location": view.site,
        }
        if view.address is not None:
            written["address"] = view.address
        if view.memo is not None:
            written["memo"] = [
                self._memo_row(*row) for row in islice(view.memo.items(), _MEMO_ROWS)
            ]
            if len(view.memo) > _MEMO_ROWS:
                note = f"the memo-table has {len(view.memo):,} rows, and the first are shown"
                written["detail"] = [*view.detail, note]
        return written

    def _memo_row(self, original: object, copy: object) -> Json:
        ends = [self._inspector.resolve(each) for each in (original, copy)]
        before, after = (self._describe(each).id for each in ends)
        return {"from": before, "to": after, "text": " ↦ ".join(map(self._inspector.sketch, ends))}
