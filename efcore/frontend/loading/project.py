"""A set of files that import each other, analysed on demand and only as far as edits require."""

import math
import os
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

from efcore.core.limits import deep_recursion
from efcore.frontend.analysis.module import Module, UnitCache
from efcore.frontend.analysis.outline import Outline, ParseCache
from efcore.frontend.analysis.steps import Steps
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.loading.namespace import Namespace, Symbols
from efcore.frontend.loading.standard import (
    advice_on,
    library_module,
    prelude,
    with_library_imports,
)
from efcore.frontend.source import (
    EXTENSIONS,
    UnreadableSourceError,
    as_on_disk,
    canonical,
    read_source,
)
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import NEEDS_HASKELL, Dialect
from efcore.library import MODULES, is_library
from efcore.machines.strategies import UnknownStrategyError, parse_strategy

_PACKAGES = ("Data", "Control", "System", "Text", "Numeric", "GHC", "Test", "Debug", "Foreign")
_STEP_SECONDS = 0.004

T = TypeVar("T")
Unfinished = dict[str, tuple[T, Steps[None]]]
"""For each key, what is being made and the steps that are left."""


class _PausedError(Exception):
    pass


class Link(NamedTuple):
    """An imported name, the files that it might mean, and the one that it does.

    It means none if it is in the library, or if the importer has no folder.
    """

    name: tree.Name
    candidates: list[str]
    target: str | None


class Project:
    """`read` gives the text for a key. A key that is no path finds its imports in `folder`.

    With `haskell`, every file is in Haskell mode. `key_at` gives the key for an imported path.
    """

    def __init__(
        self,
        read: Callable[[str], str] = read_source,
        folder: str | None = None,
        haskell: bool = False,
        key_at: Callable[[str], str] = canonical,
    ) -> None:
        self._key_at = key_at
        self._read = read
        self._folder = folder
        self._haskell = haskell
        # A module may see all that another does, as a prompt sees its file.
        self.bases: dict[str, Module] = {}
        self._outlines: dict[str, Outline | UnreadableSourceError] = {}
        self._modules: dict[str, Module] = {}
        self._reachable_when_analysed: dict[str, set[str]] = {}
        self._asked_for: set[str] = set()
        self._parses: dict[str, ParseCache] = {}
        self._units: dict[str, UnitCache] = {}
        self._imports: dict[str, list[Link]] = {}
        self._unfinished_outlines: Unfinished[Outline] = {}
        self._unfinished_modules: Unfinished[Module] = {}
        self._pause_at = math.inf
        self._changes = 0

    def module(self, key: str) -> Module:
        """Raises UnreadableSourceError."""
        if key not in self._modules:
            self._asked_for.add(key)
            self._modules[key] = self._finish(self._unfinished_modules, key, self._begin_module)
        return self._modules[key]

    def is_current(self, module: Module) -> bool:
        return self._modules.get(module.key) is module

    def preparing(self, key: str) -> Steps[None]:
        """Does the work of `with_imports` in short steps, between which files may change."""
        while True:
            self._pause_at = time.perf_counter() + _STEP_SECONDS
            try:
                self.with_imports(key)
                return
            except UnreadableSourceError:
                return
            except _PausedError:
                pass
            finally:
                self._pause_at = math.inf
            yield

    def undisturbed(self, attempt: Callable[[], Steps[T]]) -> Steps[T]:
        """Begins the work again whenever a file changes between its steps."""
        while True:
            changes, steps = self._changes, attempt()
            while changes == self._changes:
                try:
                    next(steps)
                except StopIteration as finished:
                    result: T = finished.value
                    return result
                yield

    def with_imports(self, key: str) -> dict[str, Module]:
        """The module and all that it can reach, as they are now."""
        haskell = self.module(key).dialect.haskell
        readable = [
            each for each in self.reachable(key) if isinstance(self._outline(each), Outline)
        ]
        own = {each: self.module(each) for each in readable}
        imported = [name for each in own.values() if each.dialect.haskell for name in each.imported]
        return prelude(haskell).modules | with_library_imports(imported) | own

    def reachable(self, key: str) -> list[str]:
        """The files that `key`'s meaning depends on, itself first and missing ones included."""
        found = {key: None}
        pending = [key]
        while pending:
            for link in self.imports(pending.pop()):
                pending += [link.target] if link.target and link.target not in found else []
                found |= dict.fromkeys(link.candidates)
        return list(found)

    def imports(self, key: str) -> list[Link]:
        if key not in self._imports:
            outline = self._outline(key)
            self._imports[key] = list(self._links(outline)) if isinstance(outline, Outline) else []
        return self._imports[key]

    def changed(self, key: str) -> set[str]:
        """Note that a file's text is new. Returns the analysed modules that this outdates."""
        self._changes += 1
        outdated = {each for each, reach in self._reachable_when_analysed.items() if key in reach}
        for each in outdated:
            del self._reachable_when_analysed[each]
            self._modules.pop(each, None)
            # What was done is kept, or else typing could keep a large file from ever being ready.
            if unfinished := self._unfinished_modules.pop(each, None):
                self._units[each] = self._units.get(each, {}) | unfinished[0].unit_cache
        if half_read := self._unfinished_outlines.pop(key, None):
            self._parses[key] = self._parses.get(key, {}) | half_read[0].parses
        self._outlines.pop(key, None)
        # A link may now lead elsewhere, so importers look for their files again.
        importers = [
            e for e, links in self._imports.items() if any(key in k.candidates for k in links)
        ]
        for each in (key, *outdated, *importers):
            self._imports.pop(each, None)
        return outdated

    def set_folder(self, folder: str | None) -> None:
        if folder != self._folder:
            self._folder = folder
            for key in [
                each
                for each in (*self._outlines, *self._unfinished_outlines)
                if not os.path.isabs(each)
            ]:
                self.changed(key)

    def with_texts(self, texts: dict[str, str]) -> "Project":
        """The project as it would be after some edits. This one is left as it is."""
        edited = Project(
            lambda key: texts[key] if key in texts else self._read(key),
            self._folder,
            self._haskell,
            self._key_at,
        )
        edited._parses, edited._units = dict(self._parses), dict(self._units)
        edited.bases = self.bases
        return edited

    def forget(self, key: str) -> None:
        """Drop what is kept to make the next edit of a file quick."""
        self._parses.pop(key, None)
        self._units.pop(key, None)

    def _finish(
        self, unfinished: Unfinished[T], key: str, begin: Callable[[str], tuple[T, Steps[None]]]
    ) -> T:
        """Goes on from where the last pause left it."""
        made, steps = unfinished.pop(key) if key in unfinished else begin(key)
        with deep_recursion():
            for _ in steps:
                if time.perf_counter() > self._pause_at:
                    unfinished[key] = made, steps
                    raise _PausedError
        return made

    def _outline(self, key: str) -> Outline | UnreadableSourceError:
        if key not in self._outlines:
            try:
                outline = self._finish(self._unfinished_outlines, key, self._begin_outline)
                self._outlines[key], self._parses[key] = outline, outline.parses
            except UnreadableSourceError as error:
                self._outlines[key] = error
        return self._outlines[key]

    def _begin_outline(self, key: str) -> tuple[Outline, Steps[None]]:
        if os.path.isabs(key) and not key.endswith(EXTENSIONS) and key not in self._asked_for:
            raise UnreadableSourceError("it is a link to something that is not an Ef file")
        around = self.bases[key].dialect if key in self.bases else Dialect(self._haskell)
        outline = Outline(key, self._read(key), self._parses.get(key, {}), around, deferred=True)
        return outline, outline.reading()

    def _links(self, importer: Outline) -> Iterator[Link]:
        for offset, node in importer.imports:
            name = tree.Name(node.module.start + offset, node.module.end + offset, node.module.text)
            in_library = importer.dialect.haskell and name.text in ("Prelude", *MODULES)
            paths = [] if in_library else self._paths(importer, name.text)
            found = next((e for e in paths if isinstance(self._outline(e), Outline)), None)
            tried = paths[: paths.index(found) + 1] if found else paths
            existing = [path for path in paths if os.path.lexists(path)]
            yield Link(name, tried, found or next(iter(existing or paths), None))

    def import_folders(self, key: str) -> list[str]:
        outline = self._outline(key)
        return self._folders(outline) if isinstance(outline, Outline) else []

    def _folders(self, importer: Outline) -> list[str]:
        key = importer.module
        folder = os.path.dirname(key) if os.path.isabs(key) else self._folder
        folders = [folder] if folder else []
        # As for GHC, the module `A.B` in `A/B.hs` finds its imports from above `A`.
        if folder and importer.header and (depth := importer.header[1].module.text.count(".")):
            folders.insert(0, os.path.join(folder, *[os.pardir] * depth))
        return folders

    def _paths(self, importer: Outline, name: str) -> list[str]:
        extensions = sorted(EXTENSIONS, key=lambda each: not importer.module.endswith(each))
        stems = [os.path.join(each, *name.split(".")) for each in self._folders(importer)]
        return [self._key_at(stem + extension) for stem in stems for extension in extensions]

    def _begin_module(self, key: str) -> tuple[Module, Steps[None]]:
        outline = self._outline(key)
        if not isinstance(outline, Outline):
            raise outline
        self._reachable_when_analysed[key] = set(self.reachable(key))
        namespace = self._namespace(outline, (key,))
        problems = [*namespace.problems, *self._import_problems(outline)]
        module = Module(outline, namespace.symbols, namespace.public, advice_on)

        def steps() -> Steps[None]:
            yield from module.placing(outline, self._units.get(key, {}))
            self._units[key] = module.unit_cache
            module.diagnostics += [*problems, *_pragma_problems(outline)]
            module.diagnostics.sort(key=lambda diagnostic: diagnostic.start)

        return module, steps()

    def _namespace(self, outline: Outline, importers: tuple[str, ...]) -> Namespace:
        key, standard = outline.module, prelude(outline.dialect.haskell)
        outer = standard.inner if is_library(key) else standard.symbols
        offers = {e.name.text: self._offer(outline, e, importers) for e in self.imports(key)}
        return Namespace(outline, self.bases[key].symbols if key in self.bases else outer, offers)

    def _offer(self, importer: Outline, link: Link, importers: tuple[str, ...]) -> Symbols | None:
        outline = self._outline(link.target) if link.target else None
        haskell, name = importer.dialect.haskell, link.name.text
        if not isinstance(outline, Outline):
            if name == "Prelude":
                return prelude(haskell).symbols
            return library_module(name).public if haskell and name in MODULES else None
        if outline.dialect.haskell != haskell:
            return None
        has_list = outline.header is not None and outline.header[1].entities is not None
        if not has_list or outline.module in importers:
            return outline.exports
        if outline.module in self._modules:
            return self._modules[outline.module].public
        return self._namespace(outline, (*importers, outline.module)).public

    def _import_problems(self, importer: Outline) -> Iterator[Diagnostic]:
        key, haskell = importer.module, importer.dialect.haskell
        for name, _, target in self.imports(key):
            outline = self._outline(target) if target else None
            file = name.text.replace(".", "/") + (
                ".hs" if (target or "").endswith(".hs") else ".ef"
            )
            is_absent = not (isinstance(outline, Outline) or (target and os.path.lexists(target)))
            code = "import"
            if is_absent and (name.text == "Prelude" or (haskell and name.text in MODULES)):
                continue
            if is_absent and name.text in MODULES:
                problem, code = f"`{name.text}` needs Haskell mode", NEEDS_HASKELL
            elif is_absent and name.text.split(".")[0] in _PACKAGES:
                problem = f"the module `{name.text}` is not supported. Ef has {', '.join(MODULES)}"
            elif target is None:
                problem = f"cannot find {file}: save this file first, so that it has a folder"
            elif not isinstance(outline, Outline):
                problem = f"cannot read {file}: {outline}"
            elif outline.dialect.haskell != haskell:
                modes = ("plain Ef", "in Haskell mode")[:: 1 if haskell else -1]
                problem = (
                    f"{file} is {modes[0]}, but this file is {modes[1]}: a program has one mode"
                )
                code = code if haskell else NEEDS_HASKELL
            elif key in self.reachable(target):
                problem = f"import cycle: {' → '.join(self._cycle(key, target))}"
            else:
                continue
            yield Diagnostic(name.start, name.end, problem, code)

    def _cycle(self, key: str, first: str) -> list[str]:
        routes = {first: [key, first]}
        queue = [first]
        for current in queue:
            for _, _, target in self.imports(current):
                if target is not None and target not in routes:
                    routes[target] = [*routes[current], target]
                    queue.append(target)
        return [os.path.basename(as_on_disk(each)) for each in routes[key]]


def _pragma_problems(outline: Outline) -> Iterator[Diagnostic]:
    for index, (start, end, name, _) in enumerate(outline.strategies):
        if index:
            message = "only a file's first STRATEGY pragma counts"
            yield Diagnostic(start, end, message, "pragma", "warning")
            continue
        try:
            parse_strategy(name)
        except UnknownStrategyError as error:
            yield Diagnostic(start, end, str(error), "pragma")
