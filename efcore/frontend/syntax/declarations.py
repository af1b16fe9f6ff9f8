"""Builds the nodes for a module's header, imports and data types, as their rules are reduced."""

from typing import Any

from efcore.frontend.diagnostics import SourceError
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.lexer import Token

Parts = list[Any]


def name_of(token: Token) -> tree.Name:
    backticks = token.kind == "operator" and token.end - token.start > len(token.text) + 1
    return tree.Name(token.start + backticks, token.end - backticks, token.text)


def nodes_in(parts: Parts) -> list[Any]:
    return [part for part in parts if isinstance(part, tree.Node)]


class _Listed(tree.Node):
    """A part of a declaration that is not a node of the finished tree."""

    def __init__(self, parts: Parts, items: Parts) -> None:
        super().__init__(parts[0].start, _end(parts))
        self.items = items


def _end(parts: Parts) -> int:
    return int(next(part for part in reversed(parts) if part is not None).end)


def _is(part: object, text: str) -> bool:
    return isinstance(part, Token) and part.text == text


class DeclarationBuilder:
    def module_name(self, parts: Parts) -> tree.Node:
        for dot in parts[1::2]:
            if dot.text != ".":
                raise SourceError(dot.start, dot.end, "expected `.` between the parts of a name")
        return tree.Name(parts[0].start, parts[-1].end, "".join(part.text for part in parts))

    def alias(self, parts: Parts) -> Any:
        return parts[1]

    def label(self, parts: Parts) -> tree.Node:
        return _Listed(parts, [name_of(parts[len(parts) // 2])])

    def entity(self, parts: Parts) -> tree.Node:
        name, *members = [label.items[0] for label in nodes_in(parts)]
        has_all = any(_is(part, "..") for part in parts)
        return tree.Entity(parts[0].start, parts[-1].end, name, members, has_all)

    def module_entity(self, parts: Parts) -> tree.Node:
        return tree.Entity(parts[0].start, parts[1].end, parts[1], [], is_module=True)

    def entities(self, parts: Parts) -> tree.Node:
        return _Listed(parts, nodes_in(parts))

    constructors = labelled_fields = entities

    def header(self, parts: Parts) -> tree.Node:
        keyword, module, listed, where = parts
        if where.declarations:
            message = "a module's header must be the first thing in its file, and takes no braces"
            raise SourceError(keyword.start, module.end, message)
        return tree.Header(keyword.start, where.end, module, listed and listed.items)

    def import_(self, parts: Parts) -> tree.Node:
        keyword, before, module, after, alias, hiding, listed = parts
        if hiding and not listed:
            raise SourceError(hiding.start, hiding.end, "expected a list of names after `hiding`")
        span, entities = (keyword.start, _end(parts)), listed and listed.items
        return tree.Import(*span, module, bool(before or after), alias, bool(hiding), entities)

    def field(self, parts: Parts) -> tree.Node:
        return _Listed(parts, parts)

    data_head = deriving = labelled_field = field

    def data(self, parts: Parts) -> tree.Node:
        keyword, head, _, listed = parts[:4]
        context = [index for index, part in enumerate(head.items) if _is(part, "=>")]
        named = [*head.items[context[-1] + 1 if context else 0 :], head][0]
        first = named.items[0] if isinstance(named, _Listed) else named
        if not isinstance(first, Token) or first.kind != "name":
            raise SourceError(named.start, named.end, "expected the name of a type")
        constructors = listed.items if listed else []
        is_newtype = keyword.kind == "newtype"
        if is_newtype and [len(each.fields) for each in constructors] != [1]:
            message = "a `newtype` has exactly one constructor, with one field"
            raise SourceError(keyword.start, keyword.end, message)
        return tree.Data(keyword.start, _end(parts), first.text, constructors, is_newtype)

    def constructor(self, given: Parts) -> tree.Node:
        *parts, labelled = given
        span = parts[0].start, _end(given)
        operators = [part for part in parts if isinstance(part, Token) and part.text != "!"]
        for operator in operators:
            if operator.text in (".", "=>"):
                raise SourceError(*span, "existential types are not supported", "unsupported")
        if not operators:
            fields = _labelled(labelled.items) if labelled else _positional(parts[1:])
            if labelled and len(parts) > 1:
                raise SourceError(*span, "a constructor's fields all have labels, or none has")
            return tree.Constructor(*span, _prefix_name(parts[0]), fields, False)
        name, index = name_of(operators[0]), parts.index(operators[0])
        sides = parts[:index], parts[index + 1 :]
        is_named_well = name.text[0] == ":" or name.start > operators[0].start
        if len(operators) > 1 or labelled or not all(sides) or not is_named_well:
            message = "an infix constructor stands between two fields, and begins with `:`"
            raise SourceError(name.start, name.end, message)
        fields = [tree.Field(e[0].start, e[-1].end, None, _is(e[0], "!")) for e in sides]
        return tree.Constructor(*span, name, fields, True)


def _prefix_name(part: Any) -> tree.Name:
    match getattr(part, "items", None):
        case [Token(kind="name") as name] | [_, Token(kind="operator") as name, _]:
            return name_of(name)
    raise SourceError(part.start, part.end, "expected the name of a constructor")


def _positional(parts: Parts) -> list[tree.Field]:
    return [
        tree.Field(part.start, part.end, None, _is(before, "!"))
        for before, part in zip([None, *parts], parts, strict=False)
        if isinstance(part, tree.Node)
    ]


def _labelled(declared: Parts) -> list[tree.Field]:
    """In `a, b :: !Int` both are strict."""
    fields: list[tree.Field] = []
    colons = None
    for each in reversed(declared):
        label, own = each.items
        colons = own or colons
        if colons is None:
            raise SourceError(label.start, label.end, "expected `::` and a type after this label")
        fields.append(tree.Field(label.start, label.end, label.items[0], colons.is_strict))
    return fields[::-1]
