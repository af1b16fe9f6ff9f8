"""One file, or some text, loaded with its imports: what the command line and the API work on."""

import copy
import os
from collections.abc import Callable

from efcore.frontend.analysis.goals import Goal, expression_goal, unit_goal
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.loading.project import Project
from efcore.frontend.source import as_on_disk, canonical, read_regular_file, read_source
from efcore.machines.strategies import DEFAULT_STRATEGY, Strategy, choose_strategy


class Session:
    """Raises UnreadableSourceError. With `text`, `name` only labels it.

    `before_reading` is told each file that is looked for, whether or not it is there.
    """

    def __init__(
        self,
        name: str,
        text: str | None = None,
        folder: str | None = None,
        haskell: bool = False,
        before_reading: Callable[[str], None] | None = None,
    ) -> None:
        self.name = name
        key = canonical(name) if text is None else name

        def read(wanted: str) -> str:
            if before_reading:
                before_reading(wanted)
            if wanted != key:
                return read_regular_file(wanted)
            return read_source(name) if text is None else text

        self.project = Project(read, folder or os.getcwd(), haskell)
        self.modules = self.project.with_imports(key)
        self.module: Module = self.modules[key]

    def extended(self, text: str) -> "Session":
        """A session whose scope is this one's, with more declarations that shadow it."""
        longer = copy.copy(self)
        longer.name = "<prompt>"
        longer.project = self.project.with_texts({longer.name: text})
        longer.project.bases = {longer.name: self.module}
        longer.modules = {**self.modules, **longer.project.with_imports(longer.name)}
        longer.module = longer.modules[longer.name]
        return longer

    def strategy(self, chosen: Strategy | None) -> Strategy:
        pragma = self.module.pragma
        return chosen or choose_strategy(pragma and pragma.name, DEFAULT_STRATEGY)[0]

    def goal(self, what: str | Placed) -> Goal:
        """Raises GoalError."""
        if isinstance(what, str):
            return expression_goal(self.modules, self.module, what)
        return unit_goal(self.modules, self.module, what)

    def queries(self) -> list[Placed]:
        """What running the file evaluates: its queries, or else `main`."""
        main = self.module.definitions.get("main")
        return [placed for placed in self.module.units if placed.is_query] or (
            [main] if main else []
        )

    def display_path(self, key: str) -> str:
        if key == self.module.key:
            return self.name
        if not os.path.isabs(key):
            return key
        path = as_on_disk(key)
        try:
            return min(path, os.path.relpath(path), key=len)
        except ValueError:  # on another drive
            return path
