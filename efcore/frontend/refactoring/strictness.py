"""Edits that make a program stricter where thunks pile up. None is known to be safe or to help."""

import re
from collections.abc import Iterator
from typing import Final, NamedTuple

from efcore.core.constructors import Constructor
from efcore.core.terms import Site
from efcore.frontend.analysis.goals import EXPRESSION, Goal
from efcore.frontend.analysis.module import Module
from efcore.frontend.analysis.patterns import constructor_of, label_of
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.refactoring.edits import Edit
from efcore.frontend.refactoring.heading import first_line_edit, import_edit
from efcore.frontend.refactoring.place import is_within, names_under
from efcore.frontend.syntax import tree
from efcore.library import is_library

_LISTS: Final = "Data.List"
_STRICT_TWINS: Final = {name: name + "'" for name in ("foldl", "foldl1", "scanl", "iterate")}
# A right fold can be turned round only if the order of combining makes no difference.
_TURNED_FOLDS: Final = {"foldr": "foldl'", "foldr1": "foldl1'"}
_ORDERLESS: Final = ("+", "*", "max", "min", "gcd", "lcm")
_FIELD_TYPE: Final = re.compile(r"::\s*([^,}]*(?:[(\[][^}]*?[)\]][^,}]*)*)")


class Change(NamedTuple):
    """`what` is its subject, such as a variable. A `heading` edit lies outside every definition.

    One that `is_deeper` is for what the thunks would build once they were forced.
    """

    kind: str
    what: str
    file: str
    edits: tuple[Edit, ...]
    heading: Edit | None = None
    is_deeper: bool = False


class Spot(NamedTuple):
    """A node, with the others that lead to it. Their offsets count from `origin`."""

    file: str
    text: str
    origin: int
    path: list[tree.Node]

    @property
    def node(self) -> tree.Node:
        return self.path[-1]

    def at(self, span: tree.Node | Binder) -> "Spot":
        return self._replace(path=tree.path_to(self.path[0], span.start, span.end))

    def inserting(self, offset: int, text: str) -> Edit:
        return Edit(self.origin + offset, self.origin + offset, text)

    def banging(self, node: tree.Node) -> Edit:
        before = self.text[self.origin + node.start - 1]
        return self.inserting(node.start, "!" if before.isspace() or before in "([" else " !")


def stricter(goal: Goal, suspended: list[Site], carriers: list[Site]) -> list[Change]:
    """For these expressions, and the variables through which each thunk holds the one before."""
    spots = [spot for each in suspended if (spot := _spot(goal, each)).path]
    near = [each for spot in spots for each in (*_twin(goal, spot), *_field_of(goal, spot))]
    near += [each for site in carriers for each in _of_variable(goal, _spot(goal, site))]
    deeper = [each for spot in spots for each in _within_results(goal, spot) if each not in near]
    changes = [*near, *(each._replace(is_deeper=True) for each in deeper)]
    return [each for each in dict.fromkeys(changes) if not is_library(each.file)]


def _of_variable(goal: Goal, spot: Spot) -> Iterator[Change]:
    binder = getattr(spot.node, "target", None) if spot.path else None
    if isinstance(binder, Binder) and (bound := spot.at(binder)).path:
        yield from _field_of(goal, bound)
        yield from _forcing(goal, bound, binder)


def _spot(goal: Goal, site: Site) -> Spot:
    place = goal.locate(site)
    root = goal.unit.node if goal.unit else goal.node
    if site.unit != goal.key or root is None:
        root = goal.modules[site.unit.module].defining(site.unit.name).unit.node
    path = tree.path_to(root, site.start, site.end)
    return Spot(place.file, place.lines.text, place.start - site.start, path)


def _library_name(node: tree.Node) -> str | None:
    symbol = getattr(tree.unbracketed(node), "target", None)
    is_standard = isinstance(symbol, Symbol) and (
        is_library(symbol.key.module) or symbol.kind == "primitive"
    )
    return symbol.key.name if isinstance(symbol, Symbol) and is_standard else None


def _calls(spot: Spot) -> Iterator[tree.Apply]:
    """The call at the spot, or those that its operators compose or apply."""
    pending = [spot.node]
    while pending:
        node = tree.unbracketed(pending.pop())
        if isinstance(node, tree.Apply):
            yield node
        elif isinstance(node, tree.Infix) and _library_name(node.operator) in ("$", "."):
            pending += [node.left, node.right]


def _twin(goal: Goal, spot: Spot) -> Iterator[Change]:
    module = goal.module if spot.file == EXPRESSION else goal.modules[spot.file]
    for call in _calls(spot):
        name, old = tree.unbracketed(call.function), _library_name(call.function) or ""
        is_orderless = _library_name(call.arguments[0]) in _ORDERLESS
        new = _STRICT_TWINS.get(old) or (_TURNED_FOLDS.get(old) if is_orderless else None)
        if new is None:
            continue
        known = module.symbols.find(new)
        if (known and not is_library(known.key.module)) or not (known or module.dialect.haskell):
            continue
        needs_import = known is None or (_is_for_ghc(module) and not _imports(module, new))
        heading = import_edit(module, _LISTS, new) if needs_import else None
        edit = Edit(spot.origin + name.start, spot.origin + name.end, new)
        yield Change("twin", new, spot.file, (edit,), heading)


def _within_results(goal: Goal, spot: Spot) -> Iterator[Change]:
    """Forcing an accumulator leaves its parts lazy. They are in the code that takes a step."""
    for step in [spot, *_functions_named(goal, spot)]:
        for node in tree.walk(step.node):
            if isinstance(node, tree.Infix | tree.Apply | tree.If):
                yield from _field_of(goal, step.at(node))
            for pattern in map(tree.unbracketed, tree.patterns_of(node)):
                for item in pattern.items if isinstance(pattern, tree.Tuple) else []:
                    yield from _of_variable(goal, step.at(item))


def _functions_named(goal: Goal, spot: Spot) -> Iterator[Spot]:
    for target in dict.fromkeys(name.target for name in names_under(spot.node)):
        if isinstance(target, Binder) and target.declaration:
            yield spot.at(target.declaration)
        elif isinstance(target, Symbol) and target.kind == "definition":
            home = None if is_library(target.key.module) else _spot(goal, Site(target.key, 0, 0))
            if home and home.path:
                yield home._replace(path=home.path[:1])


def _field_of(goal: Goal, spot: Spot) -> Iterator[Change]:
    """The field that an expression is put in, or that a pattern takes a variable from."""
    around = [each for each in spot.path[:-1] if not isinstance(each, tree.Bracket)]
    match around[-1:]:
        case [tree.Apply(function=function, arguments=arguments)]:
            index = next((i for i, e in enumerate(arguments) if is_within(spot.node, e)), None)
            if index is not None and (constructor := constructor_of(function)):
                yield from _strict_field(goal, function, constructor, index)
        case [tree.Assignment(label=tree.Name(target=Symbol(constructor=constructor))) as given]:
            if constructor and is_within(spot.node, given.value):
                index = constructor.labels.index(label_of(given))
                yield from _strict_field(goal, given.label, constructor, index)


def _strict_field(
    goal: Goal, name: tree.Node, constructor: Constructor, index: int
) -> Iterator[Change]:
    symbol = getattr(tree.unbracketed(name), "target", None)
    if not isinstance(symbol, Symbol) or symbol.key.module not in goal.modules:
        return
    spot = _spot(goal, Site(symbol.key, 0, 0))
    for declared in tree.walk(spot.path[0]):
        if not isinstance(declared, tree.Constructor) or declared.name.text != constructor.name:
            continue
        if index >= len(declared.fields) or (field := declared.fields[index]).is_strict:
            continue
        start, end = spot.origin + field.start, spot.origin + field.end
        if field.label and (typed := _FIELD_TYPE.search(spot.text, start)):
            start, end = typed.start(1), typed.start(1) + len(typed[1].rstrip())
        written = spot.text[start:end]
        is_one_piece = written[:1] + written[-1:] in ("()", "[]") or len(written.split()) == 1
        edit = Edit(start, end, f"!{written}" if is_one_piece else f"!({written})")
        yield Change("field", constructor.name, spot.file, (edit,))


def _forcing(goal: Goal, bound: Spot, binder: Binder) -> Iterator[Change]:
    """A bang on the variable. A pattern that was written to be lazy is left so."""
    owners = [e for e in bound.path if any(is_within(binder, p) for p in tree.patterns_of(e))]
    owner = owners[-1] if owners else None
    if not isinstance(owner, tree.Clause | tree.Lambda):
        return
    within = bound.path[bound.path.index(owner) + 1 :]
    if any(isinstance(each, tree.Lazy) for each in within) or _is_marked(within):
        return
    module = goal.module if bound.file == EXPRESSION else goal.modules[bound.file]
    group = bound.path[bound.path.index(owner) - 1] if owner is not bound.path[0] else None
    rows = group.clauses if isinstance(group, tree.Function) and owner in group.clauses else [owner]
    is_nested = any(not isinstance(each, tree.Bracket | tree.Name) for each in within)
    is_sole = len(rows) == 1 and not isinstance(group, tree.Case | tree.LambdaCase)
    if is_nested and is_sole and not module.dialect.haskell:
        # In plain Ef such a pattern is matched only on demand, so a bang within it does nothing.
        body = owner.body.body if isinstance(owner.body, tree.Where) else owner.body
        if not isinstance(body, tree.Guards):
            edit = bound.inserting(body.start, f"{binder.name} `seq` ")
            yield Change("seq", binder.name, bound.file, (edit,))
        return
    column = tree.patterns_of(owner).index(within[0])
    names = [
        name
        for row in rows
        for pattern in [tree.unbracketed(tree.patterns_of(row)[column])]
        for name in names_under(pattern)
        if isinstance(name.target, Binder) and not _is_marked(bound.at(name).path)
        if name.text == binder.name or (name is pattern and not is_nested)
    ]
    edits = tuple(bound.banging(name) for name in names)
    yield Change("bang", binder.name, bound.file, edits, _bang_pragma(module))


def _is_marked(path: list[tree.Node]) -> bool:
    """Whether the name at its end has a bang already, or else names a whole pattern."""
    return len(path) > 1 and isinstance(path[-2], tree.Bang | tree.As)


def _is_for_ghc(module: Module) -> bool:
    """Ef needs no pragma for a bang, and no import for `foldl'`, but GHC may need both."""
    return module.key.endswith(".hs")


def _bang_pragma(module: Module) -> Edit | None:
    if not _is_for_ghc(module) or re.search("BangPatterns|GHC2021", module.text):
        return None
    return first_line_edit(module, "{-# LANGUAGE BangPatterns #-}")


def _imports(module: Module, name: str) -> bool:
    return any(
        node.module.text in (_LISTS, "Data.Foldable")
        and not node.is_qualified
        and (
            node.entities is None
            or node.is_hiding != (name in [e.name.text for e in node.entities])
        )
        for node in (each.unit.node for each in module.units)
        if isinstance(node, tree.Import)
    )
