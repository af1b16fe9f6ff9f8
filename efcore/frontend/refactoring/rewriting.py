"""Builds the edits of one refactoring: no capture, no comment lost, and layout kept."""

import re
from functools import cached_property

from efcore.core.constructors import is_wordlike
from efcore.frontend.analysis.module import Placed
from efcore.frontend.analysis.symbols import Binder, innermost_scope
from efcore.frontend.refactoring.edits import Edit, apply_edits, keeping_layout
from efcore.frontend.refactoring.place import Place, is_within, names_under
from efcore.frontend.source import LINE_BREAK, layout_column
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.items import split_items
from efcore.frontend.syntax.lexer import tokenize
from efcore.frontend.syntax.parser import parse_item

_WORD = re.compile(r"[\w']")
_TICK_SECTION = re.compile(r"\(\s*✓+\s")
_ATOMS = (tree.Name, tree.Literal, tree.List, tree.Tuple, tree.Range, tree.Comprehension)
_SECTIONS = (tree.LeftSection, tree.RightSection, tree.TupleConstructor)
_TIGHT = (tree.Apply, tree.Infix, tree.Negate, tree.Quote, tree.Annotated, tree.Record, *_SECTIONS)


class NotApplicableError(Exception):
    """A side condition fails."""


def require(condition: object) -> None:
    if not condition:
        raise NotApplicableError


def is_atomic(node: tree.Node) -> bool:
    if isinstance(node, tree.Name):
        return is_wordlike(node.text)
    return isinstance(node, (*_ATOMS, *_SECTIONS)) or type(node) is tree.Bracket


def is_open_ended(node: tree.Node) -> bool:
    """A `case` or a type at its end would take in whatever follows."""
    last = [each for each in tree.walk(node) if each.end == node.end]
    return any(
        isinstance(each, tree.Case | tree.LambdaCase | tree.Do | tree.Annotated) for each in last
    )


class Rewrite:
    """Names are respelt first, so that text that is then moved or replaced takes them along."""

    def __init__(self, place: Place) -> None:
        self.place = place
        self._origin = place.placed.offset
        self._spellings: dict[tree.Name, str] = {}
        self._names: dict[Binder, str] = {}
        self._edits: list[Edit] = []
        self._taken = {name.text for name in names_under(place.unit.node)}

    # Names

    def fresh(self, name: str, *unused_in: tree.Node) -> str:
        self._taken.update(each.text for node in unused_in for each in names_under(node))
        while name in self._taken or name in self.place.module.symbols:
            name += "'"
        self._taken.add(name)
        return name

    def name(self, binder: Binder) -> str:
        return self._names.get(binder, binder.name)

    def rename(self, binder: Binder) -> None:
        require(is_wordlike(binder.name))
        if binder not in self._names:
            self._names[binder] = self.fresh(binder.name)
            for name in names_under(self.place.unit.node):
                if name.target is binder:
                    self._spellings.setdefault(name, self._names[binder])

    def substitute(self, binder: Binder, variable: tree.Name) -> None:
        for use in self.place.uses(binder):
            self.make_room([variable], use, going=binder)
            self._spellings[use] = variable.text

    def make_room(self, names: list[tree.Name], at: tree.Node, going: Binder | None = None) -> None:
        """Renames whatever would capture these names at that place."""
        scope = innermost_scope(self.place.unit.scopes, at.start, at.end)
        for name in names:
            for each in scope.chain() if scope else ():
                binder = each.binders.get(name.text)
                if binder is name.target:
                    break
                if binder is not None and binder is not going:
                    self.rename(binder)

    # Text

    def text(self, node: tree.Node, to: tree.Node, home: Placed | None = None) -> str:
        """The node's text, fit to stand at `to`. `home` is its unit, if that is another."""
        placed = home or self.place.placed
        respelt = [
            Edit(name.start - node.start, name.end - node.start, new)
            for name, new in self._spellings.items()
            if home is None and is_within(name, node)
        ]
        lines = LINE_BREAK.split(apply_edits(placed.unit.text[node.start : node.end], respelt))
        if len(lines) == 1:
            return lines[0]
        require(not respelt)
        lead = " " * layout_column(self.place.module.text, placed.offset + node.start)
        lines = [_untabbed(line) for line in (lead + lines[0], *lines[1:])]
        margin = min(len(line) - len(line.lstrip()) for line in lines if line.strip())
        return "".join(self.new_line(to.start, 4) + line[margin:] for line in lines)

    def closed(self, node: tree.Node, to: tree.Node, home: Placed | None = None) -> str:
        text = self.text(node, to, home)
        return f"({text})" if is_open_ended(node) else text

    def needs_brackets(self, new: tree.Node | None, old: tree.Node) -> bool:
        """To stand where `old` does. None is a `let` or a lambda."""
        parent = self.place.parent(old)
        if new is not None and is_atomic(new):
            return False
        if type(parent) is tree.Bracket:
            return False
        if isinstance(parent, tree.Let) and not parent.declarations:
            return not isinstance(new, tree.Apply)  # a tick binds as tightly as a minus sign
        if isinstance(new, tree.Apply) and isinstance(parent, tree.Infix):
            return False
        return isinstance(parent, _TIGHT) or (new is not None and is_open_ended(new))

    def replace(self, start: int, end: int, text: str = "", *moved: tree.Node) -> None:
        """Comments in the span stay, unless they are in a node that has moved elsewhere."""
        kept = "".join(each + self.new_line(end) for each in self.comments(start, end, *moved))
        gap = " " * bool(kept and not (self.place.unit.text[:start] + text)[-1:].isspace())
        self._edits.append(Edit(start, end, text + gap + kept))

    def break_line(self, start: int, end: int, under: int) -> None:
        """Replace a span by its comments and a new line, indented as far as `under` is."""
        line = self.new_line(under)
        self._edits.append(
            Edit(start, end, f"  {line.join(self.comments(start, end))}".rstrip() + line)
        )

    def spaced(self, name: str, replaced: tree.Node) -> str:
        """So that it does not run into its neighbours, as it might in place of a bracket."""
        text = self.place.unit.text
        before, after = text[: replaced.start][-1:], text[replaced.end :][:1]
        return " " * bool(_WORD.match(before)) + name + " " * bool(_WORD.match(after))

    def reduce_to(
        self, old: tree.Node, kept: tree.Node, before: str = "", *moved: tree.Node
    ) -> None:
        """Replace a node by a part of it, which stays where it is, with `before` in front."""
        shape = None if before and not is_open_ended(kept) else kept
        brackets = self.needs_brackets(shape, old) or (before and self.needs_brackets(None, old))
        self.replace(old.start, kept.start, "(" * bool(brackets) + before, *moved)
        self.replace(kept.end, old.end, ")" * bool(brackets), *moved)

    def remove_binding(self, function: tree.Function, holder: tree.Let | tree.Where) -> None:
        declarations = holder.declarations
        declared = [name.text for each in declarations for name in getattr(each, "names", [])]
        require(function.name.text not in declared)
        index = declarations.index(function)
        if len(declarations) == 1 and isinstance(holder, tree.Where):
            self.replace(holder.body.end, holder.end, "", function)
        elif len(declarations) == 1:
            self.reduce_to(holder, holder.body, "", function)
        elif function is declarations[-1]:
            self.replace(declarations[index - 1].end, function.end, "", function)
        else:
            self.replace(function.start, declarations[index + 1].start, "", function)

    def edits(self) -> list[Edit]:
        """In the file's offsets. Refused if the result does not parse, as odd layout may not."""
        spelt = [
            Edit(name.start, name.end, new)
            for name, new in self._spellings.items()
            if not any(each.start <= name.start < each.end for each in self._edits)
        ]
        origin, module = self._origin, self.place.module
        merged: list[Edit] = []
        for start, end, text in sorted([*self._edits, *spelt], key=lambda each: each[:2]):
            if merged and merged[-1].end == origin + start:
                merged[-1] = Edit(merged[-1].start, origin + end, merged[-1].text + text)
            elif text or start < end:
                merged.append(Edit(origin + start, origin + end, text))
        edits = keeping_layout(module, merged)
        own = [Edit(start - origin, end - origin, text) for start, end, text in edits]
        lead = " " * layout_column(module.text, origin)
        before, after = self.place.unit.text, apply_edits(self.place.unit.text, own)
        # Straight after a bracket, a tick with a space would become a section.
        require(len(_TICK_SECTION.findall(after)) <= len(_TICK_SECTION.findall(before)))
        equations, _ = split_items(lead + after)
        require(
            not any(parse_item(each.text, each.column, module.dialect).errors for each in equations)
        )
        return edits

    def value_text(self, clause: tree.Clause, to: tree.Node, home: Placed | None = None) -> str:
        """What an equation defines, as an expression that can replace `to`."""
        body = self.closed(clause.body, to, home)
        if not clause.patterns:
            is_bare = not is_open_ended(clause.body) and self.needs_brackets(clause.body, to)
            return f"({body})" if is_bare else body
        patterns = [
            text
            if is_atomic(each) or isinstance(each, tree.Wildcard | tree.As | tree.Record)
            else f"({text})"
            for each in clause.patterns
            for text in [self.text(each, to, home)]
        ]
        function = f"\\{' '.join(patterns)} -> {body}"
        return f"({function})" if self.needs_brackets(None, to) else function

    def comments(self, start: int, end: int, *excepted: tree.Node) -> list[str]:
        text = self.place.unit.text
        return [
            text[each.start : each.end]
            for each in self._comments
            if start <= each.start < end and not any(is_within(each, node) for node in excepted)
        ]

    @cached_property
    def _comments(self) -> list[tree.Node]:
        tokens = tokenize(self.place.unit.text)
        return [tree.Node(each.start, each.end) for each in tokens if each.kind == "comment"]

    def new_line(self, under: int, further: int = 0) -> str:
        module = self.place.module
        column = layout_column(module.text, self._origin + under) + further
        return module.lines.line_ending + " " * column


def _untabbed(line: str) -> str:
    content = line.lstrip()
    return line[: len(line) - len(content)].expandtabs(8) + content
