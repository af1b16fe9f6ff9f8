"""Starts the machine for a strategy. A machine's modules are loaded only when it is used."""

from efcore.core.program import Linked
from efcore.machines.started import Started
from efcore.machines.strategies import Strategy


def start(program: Linked, strategy: Strategy, remembers: bool = False) -> Started:
    """A machine that can be stepped exactly, profiled and inspected.

    One that `remembers` lets go of no variable, so its heap is larger but its counts the same.
    """
    if strategy.entry.family == "calculus":
        from efcore.machines.calculus.start import start_calculus

        return start_calculus(program, strategy)
    if strategy.entry.family == "sestoft":
        from efcore.machines.sestoft.start import start_sestoft

        return start_sestoft(program, remembers)
    from efcore.machines.graph.start import start_graph

    return start_graph(program, strategy, remembers)
