"""Where names are defined and used, and what is written about them."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from efcore.core.atoms import shorten
from efcore.core.constructors import is_wordlike, prefix_form
from efcore.core.terms import Key
from efcore.frontend.analysis.builtins import BUILTINS
from efcore.frontend.analysis.goals import Location, Modules
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.analysis.theorem_locals import borrowed_locals
from efcore.frontend.analysis.unit import Unit
from efcore.frontend.source import LineIndex
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.declarations import name_of
from efcore.frontend.syntax.lexer import tokenize

_LINE_COMMENT = re.compile(r"\s*--(?!-)(?!\s+=>)\s*\|?\s?(.*)")
_SIGNATURE = re.compile(r"\s*(?:[^\s=]+(?:, *[^\s=]+)*\s*::|infix[lr]?\s)")
_LONGEST_DOC_LINES = 60


class Occurrence(NamedTuple):
    """A name in a file. `target` is None if it is not defined."""

    module: Module
    placed: Placed
    name: tree.Name

    @property
    def target(self) -> Binder | Symbol | None:
        local = borrowed_locals(self.module, self.placed).get(self.name)
        target = local.binder if local else self.name.target
        return target if isinstance(target, Binder | Symbol) else None

    @property
    def home(self) -> Placed:
        """The unit that binds it, if it is a local name."""
        local = borrowed_locals(self.module, self.placed).get(self.name)
        return local.placed if local else self.placed

    @property
    def location(self) -> Location:
        start, end = self.placed.offset + self.name.start, self.placed.offset + self.name.end
        return Location(self.module.key, self.module.lines, start, end)


class Description(NamedTuple):
    name: str
    parameters: list[str]
    doc: str
    origin: str  # such as "a parameter of f", or a file's name
    signature: str | None = None

    @property
    def heading(self) -> str:
        return " ".join([prefix_form(self.name), *self.parameters])


def names_in(module: Module, unit: Unit) -> list[tree.Name]:
    """In order. Where there is a syntax error, every word is taken for the top-level name."""
    names = _tree_names(unit)
    if not unit.has_syntax_error:
        return names
    known = {name.start: name for name in names if name.target}
    for token in tokenize(unit.text, 0, unit.dialect):
        if token.kind in ("name", "operator") and (name := name_of(token)).start not in known:
            name.target = module.symbols.get(name.text)
            known[name.start] = name
    return [known[start] for start in sorted(known)]


@lru_cache(maxsize=256)
def _tree_names(unit: Unit) -> list[tree.Name]:
    names = [node for node in tree.walk(unit.node) if isinstance(node, tree.Name)]
    return sorted(names, key=lambda name: name.start)


def occurrence_at(module: Module, offset: int) -> Occurrence | None:
    placed = module.unit_at(offset)
    if placed is None:
        return None
    at = offset - placed.offset
    touching = [name for name in names_in(module, placed.unit) if name.start <= at <= name.end]
    # Between `x` and `+`, a cursor means the word.
    best = min(touching, key=lambda name: (not is_wordlike(name.text), -name.start), default=None)
    return Occurrence(module, placed, best) if best else None


def uses_of_symbol(module: Module, key: Key) -> Iterator[Occurrence]:
    for placed in module.units:
        if placed.unit.has_syntax_error or any(
            e and e.key == key for e in placed.unit.lookups.values()
        ):
            borrowed = borrowed_locals(module, placed)
            for name in names_in(module, placed.unit):
                target = name.target
                if isinstance(target, Symbol) and target.key == key and name not in borrowed:
                    yield Occurrence(module, placed, name)


def uses_in_file(found: Occurrence) -> list[Occurrence]:
    module, home, target = found.module, found.home, found.target
    if isinstance(target, Symbol):
        return list(uses_of_symbol(module, target.key))
    names = [(home, name) for name in names_in(module, home.unit) if name.target is target]
    names += [
        (e, name) for e in module.proofs if e is not home for name in borrowed_locals(module, e)
    ]
    uses = [Occurrence(module, placed, name) for placed, name in names]
    return [use for use in uses if target and use.target is target]


@lru_cache(maxsize=256)
def defining_names(unit: Unit) -> set[int]:
    """Where in the unit a name is being defined, and not used."""
    starts = {binder.start for scope in unit.scopes for binder in scope.binders.values()}
    for node in tree.walk(unit.node):
        if isinstance(node, tree.Clause | tree.Constructor | tree.Broken) and node.name:
            starts.add(node.name.start)
        elif isinstance(node, tree.Field) and node.label:
            starts.add(node.label.start)
    if isinstance(unit.node, tree.PatternBinding):
        parts = tree.walk(unit.node.pattern)
        starts.update(n.start for n in parts if isinstance(n, tree.Name) and n.text in unit.names)
    return starts


def definition_of(modules: Modules, found: Occurrence) -> Occurrence | None:
    target = found.target
    if isinstance(target, Binder):
        name = tree.Name(target.start, target.end, target.name, target)
        return Occurrence(found.module, found.home, name)
    return definition_of_symbol(modules, target) if target else None


def definition_of_symbol(modules: Modules, symbol: Symbol) -> Occurrence | None:
    module = modules.get(symbol.key.module)
    if module is None:
        return None
    placed = module.definitions[symbol.key.name]
    node = placed.unit.node
    names = [node.name] if isinstance(node, tree.Function) else names_in(module, placed.unit)
    first = next((name for name in names if name.text == symbol.key.name), None)
    return Occurrence(module, placed, first or tree.Name(0, 0, symbol.key.name, symbol))


def describe(modules: Modules, found: Occurrence) -> Description | None:
    target = found.target
    if isinstance(target, Binder):
        return describe_binder(found.module, found.home, target)
    return describe_symbol(modules, target) if target else None


def describe_binder(module: Module, placed: Placed, binder: Binder) -> Description:
    node = binder.declaration
    if node is None:
        owner = binder.owner or "a lambda"
        origin = f"parameter of {owner}" if binder.kind == "parameter" else "bound by a pattern"
        return Description(binder.name, [], "", origin)
    doc = doc_comment(module.lines, placed.offset + node.start)
    return Description(binder.name, _parameters(placed.unit, node), doc, "local")


def describe_symbol(modules: Modules, symbol: Symbol) -> Description | None:
    name = symbol.key.name
    if not symbol.key.module:
        return Description(name, list(BUILTINS[name].parameters), BUILTINS[name].doc, "built in")
    module = modules.get(symbol.key.module)
    if module is None:
        return None
    offset, unit, *_ = module.definitions[name]
    parameters = _parameters(unit, unit.node)
    if isinstance(unit.node, tree.Data) and symbol.constructor:
        fields = unit.node.constructors[symbol.constructor.rank].fields
        parameters = [" ".join(unit.text[each.start : each.end].split()) for each in fields]
        if symbol.kind == "field":
            origin = f"field of {symbol.type_name}, in {module.name}"
            label = next(each for each in fields if each.label and each.label.text == name)
            signature = f"{name} :: {_type_after(unit.text[label.end :])}"
            return Description(name, ["record"], "", origin, signature)
    doc = doc_comment(module.lines, offset)
    return Description(name, parameters, doc, module.name, module.signatures.get(name))


def _type_after(text: str) -> str:
    """That of a record's field, from the text that follows its label."""
    start, end, depth = None, len(text), 0
    for token in tokenize(text):
        depth += (token.kind in ("(", "[")) - (token.kind in (")", "]"))
        if start is None:
            start = token.end if token.kind == "::" else None
        elif token.kind == "comment" or (token.kind in (",", "}") and not depth):
            end = token.start
            break
    return " ".join(text[start:end].split())


def _parameters(unit: Unit, node: tree.Node) -> list[str]:
    """A name for each parameter: the first that an equation gives it, or else its last pattern."""
    if not isinstance(node, tree.Function):
        return []
    names = []
    for column in zip(*[clause.patterns for clause in node.clauses], strict=False):
        bare = [each.pattern if isinstance(each, tree.Bang) else each for each in column]
        inner = [each.name if isinstance(each, tree.As) else each for each in bare]
        named = (n for n in inner if isinstance(n, tree.Name) and isinstance(n.target, Binder))
        chosen = next(named, column[-1])
        names.append(shorten(" ".join(unit.text[chosen.start : chosen.end].split()), 30))
    return names


def doc_comment(lines: LineIndex, offset: int) -> str:
    """The comment directly above a definition that begins its line. Signatures may come between."""
    line, column = lines.position(offset)
    if lines.line_text(line)[:column].strip() not in ("", "where", "let"):
        return ""
    found: list[str] = []
    for above in range(line - 1, max(-1, line - _LONGEST_DOC_LINES), -1):
        text = lines.line_text(above)
        if comment := _LINE_COMMENT.fullmatch(text):
            found.append(comment.group(1))
        elif not found and text.rstrip().endswith("-}") and not text.rstrip().endswith("#-}"):
            return _block_comment(lines, lines.starts[above] + len(text.rstrip()))
        elif found or not _SIGNATURE.match(text):
            break
    return "\n".join(reversed(found)).strip()


def _block_comment(lines: LineIndex, end: int) -> str:
    start = lines.text.rfind("{-", 0, end)
    line, column = lines.position(max(0, start))
    stands_alone = start >= 0 and not lines.line_text(line)[:column].strip()
    return lines.text[start + 2 : end - 2].strip().removeprefix("|").strip() if stands_alone else ""
