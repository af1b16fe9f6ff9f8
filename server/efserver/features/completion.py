"""Completion of names, keywords, snippets, imports and strategies."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Final

from lsprotocol import types

from efcore.core.constructors import is_wordlike
from efcore.evaluation.results import Json
from efcore.frontend.analysis.goals import Modules
from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.names import Description, describe_binder, describe_symbol
from efcore.frontend.analysis.symbols import innermost_scope
from efcore.frontend.syntax.dialect import HASKELL_PRAGMA
from efcore.frontend.syntax.lexer import KEYWORDS, tokenize
from efcore.machines.strategies import STRATEGIES
from efserver.completing.imports import import_completions, unimported_items
from efserver.completing.items import as_declared, kind_of, name_item, symbol_items
from efserver.completing.proofs import PROOF_WORDS, TICK_ITEM, proof_at, reason_completions
from efserver.server import EfServer
from efserver.workspace.fuzzy import matcher

_Kind = types.CompletionItemKind

_MOST_NAMES: Final = 250
_LETTERS_BEFORE_IMPORTS: Final = 2
_HASKELL_KEYWORDS: Final = ("do", "module", "import", "type", "newtype", "deriving")
_EXTENSIONS: Final = ("Haskell2010", "BangPatterns", "LambdaCase")
_WORD: Final = re.compile(r"[\w']*$")
_QUALIFIER: Final = re.compile(r"(?<![\w'.])([A-Z][\w'.]*)\.[\w']*$")
_LANGUAGE: Final = re.compile(r"\{-#\s*LANGUAGE\s+(?:\w+\s*,\s*)*\w*$")
_PRAGMA: Final = re.compile(r"\{-#\s*STRATEGY\s+(\S*)$")
_SNIPPETS: Final = {
    "let": "let ${1:name} = ${2:value} in ${0:body}",
    "if": "if ${1:condition} then ${2:yes} else ${0:no}",
    "case": "case ${1:list} of\n\t[] -> ${2:empty}\n\t${3:x}:${4:xs} -> ${0:more}",
    "where": "where\n\t${1:name} = ${0:value}",
    "lambda": "\\\\${1:x} -> ${0:body}",
    "data": "data ${1:Type} = ${2:Leaf} | ${0:Node left right}",
    "listfunction": "${1:f} [] = ${2:empty}\n${1:f} (${3:x}:${4:xs}) = ${0:more}",
    "guards": "${1:f} ${2:x}\n\t| ${3:condition} = ${4:yes}\n\t| otherwise = ${0:no}",
    "comprehension": "[${3:x} | ${1:x} <- ${2:xs}${0}]",
    "record": "data ${1:Type} = ${1:Type} { ${2:field} :: ${0:Int} }",
    "proof": "proof ${1:name} ${2:x}: ${3:before} >~ ${0:after}",
    "haskell": HASKELL_PRAGMA,
    "strategy": "{-# STRATEGY ${1|" + ",".join(each.example for each in STRATEGIES) + "|} #-}",
}


def register(server: EfServer) -> None:
    server.on(types.TEXT_DOCUMENT_COMPLETION, _complete, types.CompletionOptions([".", "{"]))


def _complete(server: EfServer, params: types.CompletionParams) -> Json:
    """Plain data, since converting typed items takes longer than making them."""
    found = _completions(server, params)
    return found | {"items": [as_declared(server.capabilities, each) for each in found["items"]]}


def _completions(server: EfServer, params: types.CompletionParams) -> Json:
    modules, module = server.modules(params.text_document.uri)
    offset = server.positions.offset(module.lines, params.position)
    line, column = module.lines.position(offset)
    before = module.lines.line_text(line)[:column]
    found = _WORD.search(before[-200:])
    prefix = found.group() if found else ""
    if typed := _PRAGMA.search(before):
        span = server.positions.range_json(module.lines, offset - len(typed.group(1)), offset)
        return _list([_strategy(each.example, each.summary, span) for each in STRATEGIES])
    if _LANGUAGE.search(before):
        return _list([{"label": name, "kind": _Kind.EnumMember.value} for name in _EXTENSIONS])
    if (items := import_completions(server, module, before)) is not None:
        return _list(items)
    if _is_in_comment_or_string(module, offset):
        return _list([])
    if prefix[:1].isdigit():
        # As in `2tick`, on the way to `2✓`.
        letters = prefix.lstrip("0123456789")
        is_count = letters and "tick".startswith(letters) and proof_at(module, offset)
        return _list([TICK_ITEM] if is_count else [])
    if (items := reason_completions(server.positions, module, offset)) is not None:
        return _list(items)
    fits = matcher(prefix, from_start=True)
    qualified = _QUALIFIER.search(before[-200:])
    if qualified and qualified.group(1) in module.dialect.qualifiers:
        lead = qualified.group(1) + "."
        own = {n[len(lead) :]: each for n, each in module.symbols.items() if n.startswith(lead)}
        return _list(symbol_items(modules, {n: each for n, each in own.items() if fits(n)}))
    if params.context and params.context.trigger_character:
        return _list([])  # a composition, or a brace that holds no reasons
    names = list(islice(_names(modules, module, offset, prefix, fits), _MOST_NAMES))
    items = [name_item(rank, *each) for rank, each in enumerate(names)]
    haskell = module.dialect.haskell
    words = sorted({*KEYWORDS, *_HASKELL_KEYWORDS * haskell})
    items += [{"label": word, "kind": _Kind.Keyword.value} for word in words if fits(word)]
    if proof_at(module, offset):
        items += [each for each in PROOF_WORDS if fits(str(each.get("filterText", each["label"])))]
    if server.supports("text_document.completion.completion_item.snippet_support"):
        items += [_snippet(name, body) for name, body in _SNIPPETS.items() if fits(name)]
    if haskell and len(prefix) >= _LETTERS_BEFORE_IMPORTS:
        items += unimported_items(server, module, prefix)
    is_short = haskell and len(prefix) < _LETTERS_BEFORE_IMPORTS
    return _list(items, incomplete=len(names) == _MOST_NAMES or is_short)


def _list(items: list[Json], *, incomplete: bool = False) -> Json:
    return {"isIncomplete": incomplete, "items": items}


def _names(
    modules: Modules, module: Module, offset: int, prefix: str, fits: Callable[[str], object]
) -> Iterator[tuple[Description, _Kind]]:
    """Nearest scope first."""
    seen = set()
    if placed := module.unit_at(offset):
        at = min(offset, placed.end) - placed.offset
        scope = innermost_scope(placed.unit.scopes, at, at)
        for each in scope.chain() if scope else ():
            for name, binder in each.binders.items():
                if name not in seen and fits(name) and is_wordlike(name) and binder.end != at:
                    seen.add(name)
                    description = describe_binder(module, placed, binder)
                    yield description, _Kind.Function if description.parameters else _Kind.Variable
        # Half-typed code has no scopes, but its other words are probably its local names.
        for token in (
            tokenize(placed.unit.text, 0, module.dialect) if placed.unit.has_syntax_error else ()
        ):
            name = token.text if token.kind == "name" else ""
            if (
                name
                and token.end != at
                and name not in seen
                and name not in module.symbols
                and fits(name)
            ):
                seen.add(name)
                yield Description(name, [], "", "local"), _Kind.Variable
    matching = [
        name
        for name in module.symbols
        if fits(name) and is_wordlike(name) and "." not in name and name not in seen
    ]
    # Where there are too many, those that begin as typed come first.
    matching.sort(
        key=lambda name: (not name.startswith(prefix), name not in module.exports, len(name))
    )
    for name in matching:
        symbol = module.symbols[name]
        if found := describe_symbol(modules, symbol):
            yield found, kind_of(symbol, found)


def _snippet(name: str, body: str) -> Json:
    return {
        "label": name,
        "kind": _Kind.Snippet.value,
        "insertText": body,
        "insertTextFormat": types.InsertTextFormat.Snippet.value,
        "detail": re.sub(r"\$\{\d:?([^}|]*)[^}]*\}", r"\1", body)
        .replace("\\\\", "\\")
        .split("\n")[0],
    }


def _strategy(name: str, summary: str, span: object) -> Json:
    edit = {"range": span, "newText": name}
    return {"label": name, "kind": _Kind.EnumMember.value, "detail": summary, "textEdit": edit}


def _is_in_comment_or_string(module: Module, offset: int) -> bool:
    start = module.start_of_item(offset)
    # With a letter added, the cursor is in one if that letter is.
    last = tokenize(module.text[start:offset] + "x")[-1]
    if last.kind == "name" and module.text[start + last.start - 1 : start + last.start] == "'":
        return True  # a character that is not closed yet
    return last.kind in ("comment", "error") and last.start < offset - start
