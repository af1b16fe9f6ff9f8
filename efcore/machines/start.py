"""Starts the machine for a strategy. A machine's modules are loaded only when it is used."""

from efcore.core.program import Linked
from efcore.machines.interface import Machine
from efcore.machines.started import Started
from efcore.machines.strategies import Strategy

_EXACT_LIMITS = 1_000_000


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


def start_fastest(program: Linked, strategy: Strategy, max_steps: int | None) -> Machine:
    """A machine that gives the same value and totals, and perhaps nothing else."""
    # The fast machine may stop a few steps short of a limit, which only a small limit would show.
    if strategy.entry.name == "lazy" and (max_steps is None or max_steps > _EXACT_LIMITS):
        from efcore.machines.fast.start import start_fast

        return start_fast(program)
    return start(program, strategy).machine
