"""Where stepping over and stepping out come to rest. Each test is asked once at every step."""

from collections.abc import Callable
from itertools import islice

from efcore.core.phrases import Script
from efcore.library import is_library
from efcore.studies.debugging.demands import Chain
from efcore.studies.stepping.following import Following
from efcore.studies.stepping.walk import Walk

Arrival = Callable[[], bool]


def is_users(walk: Walk) -> bool:
    """Whether the next step is in the user's own code."""
    event = walk.observer.event if isinstance(walk, Following) else None
    if event is not None:
        return event.site is not None and not is_library(event.site.unit.module)
    return walk.ahead is not None and walk.ahead.inside is None


def stepping_over(walk: Walk, script: Script) -> Arrival:
    """The next of the user's steps, leaving out those that this one's result needs."""
    if not isinstance(walk, Following) or not is_users(walk):
        return lambda: is_users(walk)
    height, is_delivered = _height(walk), stepping_out(walk, script)
    has_returned = False

    def has_arrived() -> bool:
        nonlocal has_returned
        has_returned = has_returned or is_delivered()
        return is_users(walk) and (has_returned or _height(walk) <= height)

    return has_arrived


def stepping_out(walk: Following, script: Script) -> Arrival:
    """The first step after whatever needs this value has gone on."""
    observer, printer = walk.observer, walk.evaluation.printer
    waiting = next(islice(Chain(walk, script).demands(), 1, None), None)
    if waiting is None:
        printed = len(printer.text)
        return lambda: len(printer.text) > printed
    if (match := waiting.match) is not None:
        index = observer.matches.index(match)
        return lambda: (
            _height(walk) <= match.height or match not in observer.matches[index : index + 1]
        )
    height, birth = waiting.height, observer.heap.birth(waiting.height)
    return lambda: _height(walk) <= height or observer.heap.birth(height) != birth


def _height(walk: Following) -> int:
    return walk.observer.event.height if walk.observer.event else 0
