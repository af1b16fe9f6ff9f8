"""Dominators of a graph, by Lengauer and Tarjan's method. A heap is too deep for simpler ones."""

from typing import NamedTuple


class Dominators(NamedTuple):
    """Every path from node 0 to a node passes through its `parent`, which is earlier in `order`."""

    parent: list[int]
    order: list[int]


def dominators(successors: list[list[int]], predecessors: list[list[int]]) -> Dominators:
    """Node 0 must reach every other."""
    order, number, above = _depth_first(successors)
    # From here on a node is known by its place in `order`.
    count = len(order)
    semi, best = list(range(count)), list(range(count))
    ancestor, dominator = [-1] * count, [0] * count
    waiting: dict[int, list[int]] = {}

    def lowest(node: int) -> int:
        """The node with the least semidominator on the way to the root of its linked tree."""
        path = []
        top = node
        while ancestor[top] >= 0 and ancestor[ancestor[top]] >= 0:
            path.append(top)
            top = ancestor[top]
        for each in reversed(path):
            up = ancestor[each]
            if semi[best[up]] < semi[best[each]]:
                best[each] = best[up]
            ancestor[each] = ancestor[up]
        return best[node]

    for node in range(count - 1, 0, -1):
        semi[node] = min(semi[lowest(number[each])] for each in predecessors[order[node]])
        waiting.setdefault(semi[node], []).append(node)
        ancestor[node] = above[node]
        for each in waiting.pop(above[node], ()):
            least = lowest(each)
            dominator[each] = least if semi[least] < semi[each] else above[node]
    parent = [0] * count
    for node in range(1, count):
        if dominator[node] != semi[node]:
            dominator[node] = dominator[dominator[node]]
        parent[order[node]] = order[dominator[node]]
    return Dominators(parent, order)


def _depth_first(successors: list[list[int]]) -> tuple[list[int], list[int], list[int]]:
    """The nodes in preorder, each node's place in that, and for each place its parent's."""
    order: list[int] = []
    above: list[int] = []
    number = [-1] * len(successors)
    pending = [(0, 0)]
    while pending:
        node, source = pending.pop()
        if number[node] < 0:
            place = number[node] = len(order)
            order.append(node)
            above.append(source)
            pending += [(each, place) for each in successors[node] if number[each] < 0]
    return order, number, above
