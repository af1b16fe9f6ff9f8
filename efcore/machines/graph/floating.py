"""Full laziness as a pass over the graph: every lambda gets the least scope it can (Figure 5.7)."""

from efcore.machines.graph.nodes import (
    EVALUATED,
    LAM,
    UNEVALUATED,
    VAR,
    Node,
    children,
    follow,
)


class _Enclosing:
    """The lambdas around a node, innermost first."""

    def __init__(self, function: Node, outer: "_Enclosing | None") -> None:
        self.function = function
        self.outer = outer


class _Survey:
    """Which nodes point to which, and which variables each lambda binds."""

    def __init__(self, root: Node, shallowest: int) -> None:
        self.parents: dict[Node, list[Node]] = {root: []}
        # A lambda is found before any that is nested in it.
        self.variables: dict[Node, list[Node]] = {}
        pending: list[tuple[Node, _Enclosing | None]] = [(root, None)]
        while pending:
            node, enclosing = pending.pop()
            while enclosing is not None and enclosing.function.depth >= node.depth:
                enclosing = enclosing.outer
            if node.kind == VAR and enclosing is not None:
                self.variables[enclosing.function].append(node)
            elif node.kind == LAM:
                self.variables[node] = []
                enclosing = _Enclosing(node, enclosing)
            for child in children(node):
                if child in self.parents:
                    self.parents[child].append(node)
                elif child.depth >= shallowest:
                    self.parents[child] = [node]
                    pending.append((child, enclosing))


def float_program(root: Node) -> None:
    _float(_Survey(follow(root), 0), 0)


def float_out_of(function: Node) -> None:
    """Shrink one lambda's scope, and the scopes within it, leaving all else where it is."""
    _float(_Survey(function, function.depth + 1), function.depth)


def _float(survey: _Survey, floor: int) -> None:
    for node in survey.parents:
        node.depth = floor
    for function, variables in survey.variables.items():
        _sink(survey.parents, function, variables)
    for node in survey.parents:
        if node.kind == VAR:
            node.state = node.depth
        elif node.kind < VAR and node.state >= EVALUATED and node.depth == floor:
            node.state = UNEVALUATED  # whatever blocked it is no longer in the way


def _sink(parents: dict[Node, list[Node]], function: Node, variables: list[Node]) -> None:
    """Whatever reaches the variable, without passing through its lambda, is in its scope."""
    depth = function.depth + 1
    pending = list(variables)
    while pending:
        node = pending.pop()
        if node.depth < depth and node is not function:
            node.depth = depth
            pending += parents[node]
