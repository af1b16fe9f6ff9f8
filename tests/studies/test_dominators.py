import random

import pytest

from efcore.studies.space.dominators import dominators


def reached(successors, without):
    seen, pending = {without}, [0]
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            pending += successors[node]
    return seen


def tree_of(successors):
    predecessors = [[] for _ in successors]
    for source, targets in enumerate(successors):
        for target in targets:
            predecessors[target].append(source)
    return dominators(successors, predecessors)


@pytest.mark.parametrize("seed", range(60))
def test_a_node_dominates_just_what_would_be_lost_without_it(seed):
    choice, size = random.Random(seed), 25
    successors = [[] for _ in range(size)]
    for node in range(1, size):
        successors[choice.randrange(max(0, node - 3), node)].append(node)
    for _ in range(choice.randrange(20)):
        successors[choice.randrange(size)].append(choice.randrange(size))
    parent, order = tree_of(successors)
    for node in range(1, size):
        below = {node}
        for each in order:
            below |= {each} if parent[each] in below else set()
        assert below == set(range(size)) - reached(successors, node) | {node}


def test_a_long_list_needs_no_recursion():
    size = 50_000
    assert tree_of([[node + 1, 1] for node in range(size)] + [[]]).parent[size] == size - 1
