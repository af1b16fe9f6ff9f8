"""Passes a written type down to the `minBound`, `maxBound` or `toEnum` that it decides.

Nothing is inferred. A type is its tokens, with a space between each two.
"""

from collections.abc import Callable, Iterator
from typing import Final

from efcore.core.atoms import Atom, char
from efcore.core.computing import enum_like, last_enum, own_instance
from efcore.core.constructors import Constructor
from efcore.frontend.syntax import tree

CLASSES: Final = {"minBound": "Bounded", "maxBound": "Bounded", "toEnum": "Enum"}
_SAMPLES: Final[dict[str, Atom]] = {"Int": 0, "Integer": 0, "Double": 0.0, "Char": char("a")}
_INT_LIMIT: Final = 1 << 63


def split_type(text: str, separator: str) -> list[str]:
    parts: list[list[str]] = [[]]
    depth = 0
    for word in text.split():
        depth += (word in "([") - (word in ")]")
        if word == separator and not depth:
            parts.append([])
        else:
            parts[-1].append(word)
    return [" ".join(part) for part in parts]


def parameters_and_result(text: str, count: int) -> tuple[list[str], str]:
    parts = split_type(split_type(text, "=>")[-1], "->")
    return parts[:-1][:count], " -> ".join(parts[count:])


def typed_names(
    root: tree.Node, root_type: str, is_standard: Callable[[tree.Node, str], bool]
) -> Iterator[tuple[tree.Name, str]]:
    """The names in a parsed expression whose types follow from its own."""
    pending = [(root, root_type)]
    while pending:
        node, text = pending.pop()
        if isinstance(node, tree.Name):
            yield node, text
        elif text:
            pending += _parts(node, "[ Char ]" if text == "String" else text, is_standard)


def _parts(
    node: tree.Node, text: str, is_standard: Callable[[tree.Node, str], bool]
) -> list[tuple[tree.Node, str]]:
    inner = text[2:-2] if text[0] in "([" and len(split_type(text, "->")) == 1 else ""
    match node:
        case tree.Bracket():
            return [(node.inner, text)]
        case tree.Let() | tree.Where() | tree.Guard() | tree.Clause():
            return [(node.body, text)]
        case tree.If():
            return [(node.consequent, text), (node.alternative, text)]
        case tree.Guards(guards=branches) | tree.Case(clauses=branches):
            return [(each, text) for each in branches]
        case tree.List() | tree.Range():
            return [(each, inner) for each in tree.children(node)]
        case tree.Comprehension():
            return [(node.element, inner)]
        case tree.Tuple():
            return list(zip(node.items, split_type(inner, ","), strict=False))
        case tree.Apply(arguments=[function, _]) if is_standard(node.function, "map"):
            return [(function, f"_ -> {inner}")]
        case tree.Apply():
            return [(node.function, "_ -> " * len(node.arguments) + text)]
        case tree.Chain():
            # The first function of `f . g . h`, or of `f . g $ x`, gives the result.
            other = next((each for each in node.operators if not is_standard(each, ".")), None)
            if other is None:
                return [(node.operands[0], text)]
            return [(node.operands[0], f"_ -> {text}")] if is_standard(other, "$") else []
    return []


def decided_type(name: str, text: str) -> str:
    """The type that chooses among the instances, given that of the method."""
    return parameters_and_result(text, name == "toEnum")[1]


def method_at(name: tree.Name, type_name: str, declared: Constructor | None) -> tree.Node | None:
    """What the method means for the type, which has the constructor `declared` if it has any."""
    sample = declared or _SAMPLES.get(type_name)
    if sample is None or (declared and not _is_derived(declared, CLASSES[name.text])):
        return None
    if name.text == "toEnum":
        return tree.ToEnum(name.start, name.end, sample)
    is_last = name.text == "maxBound"
    if isinstance(sample, int | float):
        limit = _INT_LIMIT - 1 if is_last else -_INT_LIMIT
        return tree.Literal(name.start, name.end, limit) if type_name == "Int" else None
    return tree.Literal(name.start, name.end, enum_like(sample, last_enum(sample) * is_last))


def _is_derived(constructor: Constructor, class_name: str) -> bool:
    is_enumeration = not any(each.arity for each in constructor.type.constructors)
    return is_enumeration and not own_instance(constructor, class_name)
