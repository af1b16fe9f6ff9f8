"""Groups of mutually recursive definitions."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def strong_components(roots: Iterable[T], successors: Callable[[T], Iterable[T]]) -> list[list[T]]:
    """Tarjan's algorithm, without recursion. A group comes after every group that it needs."""
    finished = float("inf")
    lowest: dict[T, float] = {}
    open_nodes: list[T] = []
    groups: list[list[T]] = []
    path: list[tuple[T, int, Iterator[T]]] = []

    def enter(node: T) -> None:
        lowest[node] = len(open_nodes)
        path.append((node, len(open_nodes), iter(successors(node))))
        open_nodes.append(node)

    for root in roots:
        if root not in lowest:
            enter(root)
        while path:
            node, index, remaining = path[-1]
            for successor in remaining:
                if successor not in lowest:
                    enter(successor)
                    break
                lowest[node] = min(lowest[node], lowest[successor])
            else:
                path.pop()
                if lowest[node] == index:
                    groups.append(open_nodes[index:])
                    del open_nodes[index:]
                    lowest.update(dict.fromkeys(groups[-1], finished))
                else:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[node])
    return groups
