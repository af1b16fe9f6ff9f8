"""Completes the modules and the names of an import, and offers the library's other names."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Final

from lsprotocol import types

from efcore.evaluation.results import Json
from efcore.frontend.analysis.module import Module
from efcore.frontend.loading.standard import library_module, prelude, with_library_imports
from efcore.frontend.refactoring.heading import import_edit
from efcore.frontend.source import EXTENSIONS, UnreadableSourceError
from efcore.frontend.syntax.lexer import is_name
from efcore.library import MODULES
from efserver.completing.items import symbol_items
from efserver.server import EfServer

_Kind = types.CompletionItemKind

_MODULE: Final = re.compile(r"\s*import\s+(?:qualified\s+)?((?:\w+\.)*)\w*")
_LIST: Final = re.compile(r"\s*import\s+(?:qualified\s+)?([\w.]+)[\w.\s]*\((?:[^()]|\([^()]*\))*")
_AFTER_ALL_IN_SCOPE: Final = 1000


def import_completions(server: EfServer, module: Module, before: str) -> list[Json] | None:
    """`before` is the line up to the cursor. None if that is not within an import."""
    if typed := _MODULE.fullmatch(before):
        found = {item["label"]: item for item in _modules(module, typed.group(1))}
        return list(found.values())
    listing = _LIST.fullmatch(before[:1000])
    return _exported(server, module, listing.group(1)) if listing else None


def unimported_items(server: EfServer, module: Module, prefix: str) -> list[Json]:
    """The library's names that begin like this. Choosing one also imports it."""
    items: dict[str, Json] = {}
    modules = prelude(True).modules | with_library_imports(list(MODULES))
    for home in MODULES:
        public = library_module(home).public
        new = {n: e for n, e in public.items() if n.startswith(prefix) and n not in module.symbols}
        for item in symbol_items(modules, new, _AFTER_ALL_IN_SCOPE):
            start, end, text = import_edit(module, home, item["label"])
            edit = {"range": server.positions.range_json(module.lines, start, end), "newText": text}
            importing = {"labelDetails": {"description": f"import {home}"}}
            items.setdefault(item["label"], item | importing | {"additionalTextEdits": [edit]})
    return list(items.values())


def _modules(module: Module, dotted: str) -> Iterator[Json]:
    for name in ("Prelude", *MODULES) if module.dialect.haskell else ():
        if name.startswith(dotted):
            yield {"label": name[len(dotted) :], "kind": _Kind.Module.value, "detail": name}
    folder = os.path.join(os.path.dirname(module.key), *dotted.split("."))
    endings = EXTENSIONS if module.dialect.haskell else (".ef",)
    with suppress(OSError):
        for entry in os.scandir(folder) if os.path.isabs(module.key) else ():
            name = os.path.splitext(entry.name)[0] if entry.name.endswith(endings) else entry.name
            if (
                is_name(name)
                and (entry.is_dir() or name != entry.name)
                and entry.path != module.key
            ):
                yield {
                    "label": name,
                    "kind": (_Kind.Folder if entry.is_dir() else _Kind.Module).value,
                }


def _exported(server: EfServer, module: Module, name: str) -> list[Json]:
    standard = prelude(module.dialect.haskell)
    if name == "Prelude":
        return symbol_items(standard.modules, standard.symbols)
    if name in MODULES and module.dialect.haskell:
        modules = standard.modules | with_library_imports([name])
        return symbol_items(modules, library_module(name).public)
    # The import is half typed, so the project has not followed it.
    stem = os.path.join(os.path.dirname(module.key), *name.split("."))
    for key in [server.documents.key_at(stem + each) for each in EXTENSIONS if os.path.isabs(stem)]:
        with suppress(UnreadableSourceError):
            modules = server.documents.project.with_imports(key)
            return symbol_items(modules, modules[key].public)
    return []
