"""One version of a document, with what is known about each of its queries and constants."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from efcore.core.charges import merged
from efcore.evaluation.profile import Profile
from efcore.evaluation.results import Limits, Outcome
from efcore.frontend.analysis.attribution import Attribution
from efcore.frontend.analysis.goals import Goal, Modules, unit_goal
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.syntax import tree
from efcore.machines.strategies import Strategy
from efserver.background.pool import Priority


class WorkKey(NamedTuple):
    """Everything that an outcome depends on."""

    fingerprint: int
    strategy: Strategy
    limits: Limits


class Advice(NamedTuple):
    strategy: Strategy
    outcome: Outcome


@dataclass(eq=False)
class Work:
    """It outlives every edit that leaves its key the same."""

    key: WorkKey
    goal: Callable[[], Goal]
    priority: Priority
    task: asyncio.Task[None] | None = None
    unlimited: asyncio.Task[Outcome] | None = None
    profiling: asyncio.Task[None] | None = None
    outcome: Outcome | None = None
    profile: Profile | None = None
    advice: Advice | None = None

    def cancel(self) -> None:
        for task in (self.task, self.unlimited, self.profiling):
            if task is not None:
                task.cancel()


def is_run(placed: Placed) -> bool:
    """Whether it is something that `ef run` might print. Any other constant is only previewed."""
    return placed.is_query or placed.unit.key.name == "main"


class Entry(NamedTuple):
    placed: Placed
    work: Work

    @property
    def is_run(self) -> bool:
        return is_run(self.placed)

    @property
    def body(self) -> tree.Node:
        """A constant's right-hand side, or else the whole."""
        node = self.placed.unit.node
        return node.clauses[0].body if isinstance(node, tree.Function) else node

    @property
    def is_partial(self) -> bool:
        """Whether it is a constant of which only a beginning is known. That is no fault."""
        outcome = self.work.outcome
        return bool(outcome and outcome.truncated and outcome.status != "error" and not self.is_run)


@dataclass(eq=False)
class Board:
    modules: Modules
    module: Module
    strategy: Strategy
    limits: Limits
    entries: dict[int, Entry] = field(default_factory=dict)  # by offset

    def goal(self, entry: Entry) -> Goal:
        return unit_goal(self.modules, self.module, entry.placed)

    def entry_at(self, offset: int) -> Entry | None:
        placed = self.module.unit_at(offset)
        return self.entries.get(placed.offset) if placed else None

    @property
    def pending(self) -> int:
        return sum(entry.work.outcome is None for entry in self.entries.values())

    @cached_property
    def profiled(self) -> list[Entry]:
        """The file's queries and `main`. Only a file with neither is judged by its constants."""
        return [entry for entry in self.entries.values() if entry.is_run] or [
            *self.entries.values()
        ]

    @property
    def is_profiling(self) -> bool:
        return any(entry.work.profile is None for entry in self.profiled)

    @property
    def is_cut_short(self) -> bool:
        return any(
            each.is_partial or (each.work.profile and each.work.profile.outcome.limit)
            for each in self.profiled
        )

    def attribution(self, placed: Placed) -> Attribution:
        """For a unit of this file, or of one that it imports."""
        own = self.entries.get(placed.offset)
        entries = ([own] if own else []) if placed.is_query else self.profiled
        key = None if placed.ignored else placed.unit.key
        profiles = [entry.work.profile for entry in entries if entry.work.profile]
        return Attribution(
            placed.unit, merged(p.by_unit[key] for p in profiles if key in p.by_unit)
        )
