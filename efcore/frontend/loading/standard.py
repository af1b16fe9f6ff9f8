"""The library's modules, analysed once and then read from the cache."""

from functools import cache
from typing import NamedTuple

from efcore.frontend.analysis.builtins import BUILTIN_SYMBOLS, always_in_scope
from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.outline import Outline
from efcore.frontend.analysis.symbols import Symbol
from efcore.frontend.cache import remembered
from efcore.frontend.loading.namespace import Namespace
from efcore.frontend.source import read_source
from efcore.frontend.syntax.dialect import NEEDS_HASKELL, Dialect
from efcore.library import MODULES, prelude_parts

NEEDS_IMPORT = "needs-import"


class Prelude(NamedTuple):
    """`symbols` are what every file sees, and `inner` what the library itself sees."""

    modules: dict[str, Module]
    symbols: dict[str, Symbol]
    inner: dict[str, Symbol]


@cache
def prelude(haskell: bool) -> Prelude:
    def build() -> Prelude:
        whole = Prelude({}, always_in_scope(haskell), dict(BUILTIN_SYMBOLS))
        for path in prelude_parts(haskell):
            module = whole.modules[path] = _analysed(path, haskell, whole.inner)
            whole.symbols.update(module.public)
            whole.inner.update(module.exports)
        return whole

    return remembered("haskell-prelude" if haskell else "prelude", build)


@cache
def library_module(name: str) -> Module:
    return remembered(name, lambda: _analysed(MODULES[name], True, prelude(True).inner))


def with_library_imports(names: list[str]) -> dict[str, Module]:
    """The library's modules among these, and those that they import."""
    found: dict[str, Module] = {}
    for module in [library_module(name) for name in names if name in MODULES]:
        found |= {module.key: module} | with_library_imports(module.imported)
    return found


def home_of(name: str) -> str | None:
    """The module to import for a name that the prelude does not have."""
    return _homes().get(name)


def advice_on(name: str, haskell: bool) -> tuple[str, str] | None:
    home = home_of(name)
    if haskell:
        known = home not in (None, "Prelude")
        return (
            (f"`{name}` is not defined: it needs `import {home}`", NEEDS_IMPORT) if known else None
        )
    if home is None and name != "do":
        return None
    further = f", and `import {home}`" * (home not in (None, "Prelude"))
    return f"`{name}` is not defined in plain Ef: it needs Haskell mode{further}", NEEDS_HASKELL


@cache
def _homes() -> dict[str, str]:
    def build() -> dict[str, str]:
        homes = dict.fromkeys(prelude(True).symbols, "Prelude")
        for name in MODULES:
            homes = dict.fromkeys(library_module(name).public, name) | homes
        return homes

    return remembered("homes", build)


def _analysed(path: str, haskell: bool, outer: dict[str, Symbol]) -> Module:
    outline = Outline(path, read_source(path), {}, Dialect(haskell))
    names = [node.module.text for _, node in outline.imports]
    namespace = Namespace(outline, outer, {name: library_module(name).public for name in names})
    module = Module(outline, namespace.symbols, namespace.public)
    list(module.placing(outline, {}))
    module.diagnostics += namespace.problems
    return module
