"""Each kind of leak in words, with the places that it involves and what can be done about it."""

from typing import Final, NamedTuple

from efcore.core.terms import Site
from efcore.evaluation.results import Json
from efcore.evaluation.wording import counted
from efcore.studies.space.chains import Chain
from efcore.studies.space.curves import Curve
from efcore.studies.space.explanation import Explanation
from efcore.studies.space.garbage import Garbage
from efcore.studies.space.retainers import Structure
from efcore.studies.space.stacks import DeepStack
from efcore.studies.space.trials import has_whole_value, stops_growth
from efcore.studies.space.wording import Source, listed, made_by, peak_size, points_json, values

_MOST_CHAINS: Final = 3
# Under these it is the strategy that wants changing, and not the program.
_HABITS: Final = {
    "value": "Under `value` a whole structure is built before any of it is used.",
    "name": "Under `name` a thunk is never replaced by its value, so forcing it frees nothing.",
}


class Fix(NamedTuple):
    """A cure that was tried, and worked. `lines` are what it changes, as `location` and `text`."""

    title: str
    lines: list[Json]
    curve: Curve

    def label(self, before: Curve) -> str:
        return f"{self.title}: {_fall(before, self.curve)}"


def findings(found: Explanation, source: Source, fix: Fix | None, tried: int) -> list[Json]:
    """`fix` is the best of the cures that were `tried`, for the chains or else for the stack."""
    own, leaks, leak_list = [], found.leaks, []
    if found.heap.garbage and found.trimmed:
        own.append(_trimming(found.heap.garbage, found.trimmed, source))
    if found.unshared:
        own.append(_sharing(found, found.unshared))
    if leaks.thunks:
        leak_list.append(_thunks(leaks.thunks[:_MOST_CHAINS], source))
    if leaks.stack:
        leak_list.append(_stack(leaks.stack, source))
    for curable in leak_list[:1]:
        curable |= _fixed(found, fix) if fix else {"cure": _unfixed(found, tried, curable["cure"])}
    if leaks.selectors:
        leak_list.append(_selectors(leaks.selectors, source))
    if (kept := leaks.structure) and kept.is_held_back:
        if kept.constant:
            leak_list.append(_constant(kept, found, source))
        elif not kept.by_selector:
            leak_list.append(_kept(kept, source))
        elif not leaks.selectors:
            leak_list.append(_selector(kept, source))
    for each in leak_list if found.under_lazy else []:
        each["title"] += " under `lazy`"
    return own + leak_list


def _fall(before: Curve, after: Curve) -> str:
    about = "about " * (not (before.is_exact and after.is_exact))
    return f"the peak falls from {about}{before.peak.nodes:,} nodes to {after.peak.nodes:,}"


def _finding(kind: str, title: str, message: str, cure: str, places: list[Json]) -> Json:
    location = places[0]["location"] if places else None
    words = {"kind": kind, "title": title, "message": message, "cure": cure}
    return words | {"location": location, "places": places}


def _fixed(found: Explanation, fix: Fix) -> Json:
    before, after = found.curve, fix.curve
    cure = f"{fix.title}. This was tried: the value is the same, and {_fall(before, after)}."
    return {
        "cure": cure + " That is only part of the growth." * (not stops_growth(before, after)),
        "fix": {
            "title": fix.title,
            "action": fix.label(before),
            "peakBefore": before.peak.nodes,
            "peakAfter": after.peak.nodes,
            "lines": fix.lines,
            "points": points_json(after),
        },
    }


def _unfixed(found: Explanation, tried: int, advice: str) -> str:
    habit = _HABITS.get(found.curve.strategy.entry.name)
    if not has_whole_value(found.outcome):
        return f"No cure was tried, as this run has no whole value to compare. {habit or advice}"
    if tried:
        failure = "Making it stricter was tried, and changed a result or did not lower the peak."
        return f"No cure was found. {failure} {habit or ''}".rstrip()
    return f"No cure was found to try. {habit or advice}"


def _thunks(chains: list[Chain], source: Source) -> Json:
    first, *others = chains
    quoted, count = source.quoted(first.place.site), f"{first.length:,}"
    message = (
        f"Inside {quoted}, at least {count} steps"
        if first.place.is_inside
        else f"At least {count} copies of {quoted}"
    ) + " are suspended at once, each waiting for the one before."
    if others:
        message += f" The same goes for {listed([source.code(e.place.site) for e in others])}."
    is_foldl = first.place.is_inside and source.excerpt(first.place.site).startswith("foldl ")
    advice = (
        "`foldl'` evaluates each step at once."
        if is_foldl
        else "Evaluating each as it is made helps only if every one is small, and is needed later."
    )
    places = [source.link("Suspended", each.place.site) for each in chains]
    finding = _finding("thunks", "A chain of thunks builds up", message, advice, places)
    return finding | {"length": first.length}


def _stack(stack: DeepStack, source: Source) -> Json:
    quoted, count = source.quoted(stack.place.site), f"{stack.depth:,}"
    message = (
        f"Inside {quoted}, at least {count} calls"
        if stack.place.is_inside
        else f"At least {count} evaluations of {quoted}"
    ) + " are on the stack at once, each waiting for the result of the next."
    advice = "If the result is one small value, a loop with a strict accumulator needs no stack."
    places = [source.link("Waiting", stack.place.site)]
    finding = _finding("stack", "The stack grows deep", message, advice, places)
    return finding | {"length": stack.depth}


def _selectors(chain: Chain, source: Source) -> Json:
    where = ("Inside " if chain.place.is_inside else "At ") + source.quoted(chain.place.site)
    message = (
        f"{where}, at least {chain.length:,} thunks wait only to pick one part out of a pair. "
        "Until it runs, each keeps its whole pair, and so the other part, however much of that "
        "has been used."
    )
    return _lazy_pair(message, [source.link("Selects", chain.place.site)], chain.length)


def _selector(kept: Structure, source: Source) -> Json:
    during = f" while {source.code(kept.during)} runs" if kept.during else ""
    message = (
        f"One part of a pair is kept{during}, because {source.quoted(kept.needed_by[0])} has yet "
        f"to pick out the other. {_extent(kept, source)}"
    )
    return _lazy_pair(message, _links(kept, source), kept.cells)


def _lazy_pair(message: str, places: list[Json], length: int) -> Json:
    advice = (
        "Do not force the pair: its laziness is what lets the first part be used before the "
        "second is known. Compute the two parts in one loop that needs no pair. With `-O`, GHC "
        "can often make such selections as it collects garbage, and so avoid the leak."
    )
    finding = _finding("selectors", "A lazy pair keeps both its parts", message, advice, places)
    return finding | {"length": length}


def _kept(kept: Structure, source: Source) -> Json:
    name = source.variable(kept.name)
    subject = f"`{name}`" if name else "A list" if kept.shape == "list" else "A structure"
    message = f"{subject} {_why_kept(kept, source)} {_extent(kept, source)}"
    advice = (
        "Get all that is needed from it in one pass, or make it afresh for each use. If it is "
        "costly to make, keeping it may be the better bargain."
    )
    title = f"{subject} is kept for a later use"
    finding = _finding("retained", title, message, advice, _links(kept, source))
    return finding | {"variable": name, "length": kept.cells}


def _constant(kept: Structure, found: Explanation, source: Source) -> Json:
    assert kept.constant is not None
    name, definition = kept.constant.name.rstrip("…"), Site(kept.constant, 0, 0)
    why = (
        f"is kept to the end of the run, as every constant is under `{found.curve.strategy}`."
        if kept.is_pinned
        else _why_kept(kept, source)
    )
    message = f"The constant `{name}` {why} {_extent(kept, source)}"
    advice = (
        "A constant remembers as much of itself as has been evaluated. Unless that is wanted, as "
        "in a memo table, make it a function, so that each use makes its own."
    )
    places = [source.link("Constant", definition), *_links(kept, source)]
    finding = _finding(
        "constant", f"The constant `{name}` stays in memory", message, advice, places
    )
    return finding | {"variable": name, "length": kept.cells}


def _why_kept(kept: Structure, source: Source) -> str:
    during = f" while {source.code(kept.during)} runs" if kept.during else ""
    return f"is kept{during}, because {needers(kept, source)} it."


def needers(kept: Structure, source: Source) -> str:
    *earlier, last = kept.needed_by
    users = listed([*map(source.code, earlier), source.quoted(last)])
    return f"{users} still need{'s' * (not earlier)}"


def _extent(kept: Structure, source: Source) -> str:
    return f"That holds at least {values(kept.cells, kept.shape)}{made_by(kept.maker, source)}."


def _links(kept: Structure, source: Source) -> list[Json]:
    return [
        *(source.link("Still needs it", each) for each in kept.needed_by),
        *([source.link("Runs meanwhile", kept.during)] if kept.during else []),
        *([source.link("Makes it", kept.maker.site)] if kept.maker else []),
    ]


def _alternative(other: Curve) -> Json:
    return {"alternative": {"strategy": str(other.strategy), "points": points_json(other)}}


def _peak_under(other: Curve) -> str:
    return f"under `{other.strategy}` the peak is {peak_size(other)}"


def _trimming(garbage: Garbage, trimmed: Curve, source: Source) -> Json:
    nodes, variable, binder, holder = garbage
    is_named = source.variable(binder) == variable
    closure = "A closure"
    if holder:
        closure = ("A closure inside " if holder.is_inside else "The closure of ") + source.quoted(
            holder.site
        )
    finding = _finding(
        "trimming",
        f"{f'`{variable}`' if is_named else 'A value'} is held for nothing",
        f"{closure} has {f'`{variable}`' if is_named else 'a value'} in its environment but will "
        f"never use it. At the peak that keeps {counted(nodes, 'node')} alive.",
        f"Trim environments: {_peak_under(trimmed)}.",
        [source.link("Holds it", holder.site)] if holder else [],
    )
    return finding | {"variable": variable} | _alternative(trimmed)


def _sharing(found: Explanation, unshared: Curve) -> Json:
    message = (
        f"`{found.curve.strategy}` keeps work that it has done inside functions, so that later "
        "calls can share it."
    )
    cure = f"Share less: {_peak_under(unshared)}."
    return _finding("sharing", "Sharing costs space here", message, cure, []) | _alternative(
        unshared
    )
