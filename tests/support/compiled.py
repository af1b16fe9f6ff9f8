"""Checks the WebAssembly machine against the graph machine."""

from efcore.evaluation.profile import profile_of
from efcore.evaluation.quickest import Ran
from efcore.evaluation.results import Limits
from efcore.evaluation.run import Evaluation, run
from efcore.library import is_library
from efcore.machines.native.host import Room
from efcore.machines.native.machine import NativeMachine
from efcore.machines.native.sandbox import Sandbox
from efcore.machines.profiler import Profiler
from efcore.machines.start import start
from efcore.machines.strategies import parse_strategy

USUAL_HEAP = Room()
# The collector runs at every check that follows an allocation or a push.
TINY_HEAP = Room(least=0, factor=0)


def is_own(module):
    return not is_library(module)


def _own_place(fault, is_own):
    """Where it arose, or the call that this worked for. Machines differ in what else waits."""
    return next((site for site in fault.sites[:2] if site and is_own(site.unit.module)), None)


def observed(machine, program, limits, is_own=is_own):
    machine.profiler = Profiler(program.origin, is_own, False)
    outcome = run(Evaluation(machine, limits.max_output), limits)
    machine.close()
    del outcome.stats["seconds"]
    return {
        "result": (outcome.status, outcome.value, outcome.message),
        "counts": outcome.stats,
        "place": machine.fault and _own_place(machine.fault, is_own),
        "profile": {
            (
                key.name,
                *account[:2],
                account.inside and account.inside.unit.name,
                account,
                key,
            ): charge
            for key, charges in profile_of(Ran(outcome, machine.profiler)).by_unit.items()
            for account, charge in charges.items()
        },
    }


def check_compiled(program, max_steps=3_000_000, is_own=is_own):
    """Gives what both observed, or None if the graph machine reached the limit."""
    linked, limits = program.link(), Limits(max_steps, None, None, 2000)
    expected = observed(start(linked, parse_strategy("lazy")).machine, program, limits, is_own)
    if expected["result"][0] == "limit":
        return None
    # Collecting everywhere takes time in the square of the heap.
    for room in [USUAL_HEAP, TINY_HEAP][: 1 + (expected["counts"]["steps"] < 50_000)]:
        machine = NativeMachine(linked, is_own, room, Sandbox())
        found = observed(machine, program, limits._replace(max_steps=None), is_own)
        for name in ("result", "counts", "place"):
            assert found[name] == expected[name], f"{room}: {found[name]} is not {expected[name]}"
        differing = found["profile"].items() ^ expected["profile"].items()
        assert not differing, [
            (place[:4], *charge, charge == found["profile"].get(place))
            for place, charge in sorted(differing, key=str)
        ]
    return expected
