"""Plans types, and the declarations that hold no expression."""

from collections.abc import Iterator
from typing import Final

from efcore.frontend.formatting.plan import Plan
from efcore.frontend.formatting.words import (
    CLOSERS,
    INDENT,
    OPENERS,
    Word,
    hanging,
    under,
    under_leading,
)
from efcore.frontend.syntax import tree

LISTINGS: Final = (tree.Signature, tree.TypeSynonym, tree.Fixity, tree.Import, tree.Header)


def plan_listing(plan: Plan, node: tree.Node) -> None:
    first, end = plan.code.first(node), plan.code.after(node)
    start = plan.words[first]
    for index in _outside_brackets(plan, first + 1, end):
        word = plan.words[index]
        if word.kind in ("::", "="):
            plan_type(plan, start, index, end)
            return
        is_list = word.kind == "(" and isinstance(node, tree.Import | tree.Header)
        may_break = is_list or plan.words[index - 1].kind == ","
        plan.place(word, hanging(start), rank=1 if may_break else None)


def plan_type(plan: Plan, start: Word, sign_index: int, end: int) -> None:
    sign = plan.words[sign_index]
    plan.place(sign, hanging(start), rank=1 if sign.kind == "::" else None)
    if sign_index + 1 == end:
        return
    first = plan.words[sign_index + 1]
    plan.place(first, under_leading(sign, INDENT), hanging(start), rank=2)
    arrows = []
    for index in _outside_brackets(plan, sign_index + 1, end):
        word = plan.words[index]
        if _is_arrow(word):
            arrows.append(word)
            plan.place(word, under_leading(first), under(sign), hanging(start), rank=0)
            word.series = sign
        elif word is not first:
            follows_arrow = _is_arrow(plan.words[index - 1])
            places = under(first), hanging(start), hanging(first)
            plan.place(word, *(places if follows_arrow else reversed(places)))


def plan_data(plan: Plan, node: tree.Data) -> None:
    code, words = plan.code, plan.words
    start = code.word(node)
    signs = [words[code.first(each) - 1] for each in node.constructors]
    names = [code.word(each) for each in node.constructors]
    has_leading_bars = any(sign.breaks for sign in signs[1:])
    for sign, name, constructor in zip(signs, names, node.constructors, strict=True):
        if sign is signs[0]:
            plan.place(sign, hanging(start))
            plan.place(name, hanging(start, INDENT * (1 + has_leading_bars)))
        else:
            equals = [] if names[0].breaks else [under(signs[0])]
            plan.place(sign, *equals, hanging(start))
            plan.place(name, under(names[0]), hanging(start))
        fields = list(_outside_brackets(plan, code.first(constructor), code.after(constructor)))
        for index in fields[1:]:
            places = hanging(name), under(name, INDENT), under(name)
            earlier = [under(words[fields[1]])] if index > fields[1] else []
            plan.place(words[index], *places, *earlier, rank=2 if words[index].space else None)
    if len(signs) > 1 and not any(name.breaks for name in names):
        plan.break_together(signs, 0)
    rest = code.after(node.constructors[-1]) if signs else code.first(node)
    for word in words[rest : code.after(node)]:
        if word.text == "deriving":
            plan.place(word, hanging(start), *map(under, [*signs[:1], *names[:1]]), rank=0)
            if signs and signs[0].group:
                signs[0].group.members.append(word)


def _is_arrow(word: Word) -> bool:
    return word.kind == "->" or word.text == "=>"


def _outside_brackets(plan: Plan, start: int, end: int) -> Iterator[int]:
    """An opening bracket counts as outside."""
    depth = 0
    for index in range(start, end):
        kind = plan.words[index].kind
        if depth == 0 and kind not in CLOSERS:
            yield index
        depth = max(0, depth + (kind in OPENERS) - (kind in CLOSERS))
