"""A set of files that import each other, analysed on demand and only as far as edits require."""

import os
from collections.abc import Callable, Iterator
from functools import cache

from efcore.core.terms import Key
from efcore.frontend.analysis.builtins import BUILTIN_SYMBOLS
from efcore.frontend.analysis.module import Module, UnitCache
from efcore.frontend.analysis.outline import Outline, ParseCache
from efcore.frontend.analysis.symbols import Symbol
from efcore.frontend.cache import remembered
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.source import UnreadableSourceError, canonical, read_source
from efcore.frontend.syntax import tree
from efcore.library import PRELUDE
from efcore.machines.strategies import UnknownStrategyError, parse_strategy


@cache
def prelude() -> Module:
    def build() -> Module:
        outline = Outline(PRELUDE, read_source(PRELUDE), {})
        return Module(outline, BUILTIN_SYMBOLS | outline.exports, {})

    return remembered("prelude", build)


class Project:
    """`read` gives the text for a key. A key that is no path finds its imports in `folder`."""

    def __init__(self, read: Callable[[str], str] = read_source, folder: str | None = None):
        self._read = read
        self._folder = folder
        # A module may see all that another does, as a prompt sees its file.
        self.bases: dict[str, Module] = {}
        self._outlines: dict[str, Outline | UnreadableSourceError] = {}
        self._modules: dict[str, Module] = {}
        self._reachable_when_analysed: dict[str, set[str]] = {}
        self._asked_for: set[str] = set()
        self._parses: dict[str, ParseCache] = {}
        self._units: dict[str, UnitCache] = {}
        self._imports: dict[str, list[tuple[tree.Name, str | None]]] = {}

    def module(self, key: str) -> Module:
        """Raises UnreadableSourceError."""
        if key not in self._modules:
            self._asked_for.add(key)
            self._modules[key] = self._analyse(key)
            self._reachable_when_analysed[key] = set(self.reachable(key))
        return self._modules[key]

    def with_imports(self, key: str) -> dict[str, Module]:
        """The module and all that it can reach, as they are now."""
        self.module(key)
        readable = [
            each for each in self.reachable(key) if isinstance(self._outline(each), Outline)
        ]
        return {PRELUDE: prelude()} | {each: self.module(each) for each in readable}

    def reachable(self, key: str) -> list[str]:
        """The files that `key`'s meaning depends on, itself first and missing ones included."""
        found = {key: None}
        pending = [key]
        while pending:
            for _, target in self.imports(pending.pop()):
                if target is not None and target not in found:
                    found[target] = None
                    pending.append(target)
        return list(found)

    def imports(self, key: str) -> list[tuple[tree.Name, str | None]]:
        """Each imported name, with the key of its file if the importer has a folder."""
        if key not in self._imports:
            outline = self._outline(key)
            names = outline.imports if isinstance(outline, Outline) else []
            self._imports[key] = [(name, self._find(key, name.text)) for name in names]
        return self._imports[key]

    def changed(self, key: str) -> set[str]:
        """Note that a file's text is new. Returns the analysed modules that this outdates."""
        outdated = {each for each in self._modules if key in self._reachable_when_analysed[each]}
        for each in outdated:
            del self._modules[each]
        self._outlines.pop(key, None)
        # A link may now lead elsewhere, so importers look for their files again.
        for each in (key, *outdated):
            self._imports.pop(each, None)
        return outdated

    def with_texts(self, texts: dict[str, str]) -> "Project":
        """The project as it would be after some edits. This one is left as it is."""
        edited = Project(lambda key: texts[key] if key in texts else self._read(key), self._folder)
        edited._parses, edited._units = dict(self._parses), dict(self._units)
        edited.bases = self.bases
        return edited

    def forget(self, key: str) -> None:
        """Drop what is kept to make the next edit of a file quick."""
        self._parses.pop(key, None)
        self._units.pop(key, None)

    def _outline(self, key: str) -> Outline | UnreadableSourceError:
        if key not in self._outlines:
            try:
                if os.path.isabs(key) and not key.endswith(".ef") and key not in self._asked_for:
                    raise UnreadableSourceError("it is a link to something that is not an Ef file")
                outline = Outline(key, self._read(key), self._parses.get(key, {}))
                self._outlines[key], self._parses[key] = outline, outline.parses
            except UnreadableSourceError as error:
                self._outlines[key] = error
        return self._outlines[key]

    def _find(self, importer: str, name: str) -> str | None:
        folder = os.path.dirname(importer) if os.path.isabs(importer) else self._folder
        return canonical(os.path.join(folder, *name.split(".")) + ".ef") if folder else None

    def _analyse(self, key: str) -> Module:
        outline = self._outline(key)
        if not isinstance(outline, Outline):
            raise outline
        symbols = {
            **self.bases.get(key, prelude()).symbols,
            **self._imported_symbols(key),
            **outline.exports,
        }
        module = Module(outline, symbols, self._units.get(key, {}))
        self._units[key] = module.unit_cache
        module.diagnostics += self._import_problems(key)
        module.diagnostics += _pragma_problems(outline)
        module.diagnostics.sort(key=lambda diagnostic: diagnostic.start)
        return module

    def _imported_symbols(self, key: str) -> dict[str, Symbol]:
        symbols: dict[str, Symbol] = {}
        providers: dict[str, str] = {}
        for name, target in self.imports(key):
            outline = self._outline(target) if target else None
            for text, symbol in outline.exports.items() if isinstance(outline, Outline) else ():
                if symbols.setdefault(text, symbol) != symbol:
                    both = f"both {providers[text]} and {name.text}"
                    symbols[text] = Symbol(Key(both, text), "ambiguous")
                providers.setdefault(text, name.text)
        return symbols

    def _import_problems(self, key: str) -> Iterator[Diagnostic]:
        for name, target in self.imports(key):
            file = name.text.replace(".", "/") + ".ef"
            if target is None:
                problem = f"cannot find {file}: save this file first, so that it has a folder"
            elif not isinstance(outline := self._outline(target), Outline):
                problem = f"cannot read {file}: {outline}"
            elif key in self.reachable(target):
                problem = f"import cycle: {' → '.join(self._cycle(key, target))}"
            else:
                continue
            yield Diagnostic(name.start, name.end, problem, "import")

    def _cycle(self, key: str, first: str) -> list[str]:
        routes = {first: [key, first]}
        queue = [first]
        for current in queue:
            for _, target in self.imports(current):
                if target is not None and target not in routes:
                    routes[target] = [*routes[current], target]
                    queue.append(target)
        return [os.path.basename(each) for each in routes[key]]


def _pragma_problems(outline: Outline) -> Iterator[Diagnostic]:
    for index, (start, end, name) in enumerate(outline.pragmas):
        if index:
            message = "only a file's first STRATEGY pragma counts"
            yield Diagnostic(start, end, message, "pragma", "warning")
            continue
        try:
            parse_strategy(name)
        except UnknownStrategyError as error:
            yield Diagnostic(start, end, str(error), "pragma")
