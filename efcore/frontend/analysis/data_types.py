"""The symbols that a `data` or `newtype` declaration defines."""

from collections.abc import Mapping

from efcore.core.constructors import Declaration, Member, data_type
from efcore.core.fixities import DEFAULT_FIXITY, Fixity
from efcore.core.terms import Key
from efcore.frontend.analysis.symbols import Symbol
from efcore.frontend.syntax import tree
from efcore.library import MODULES


def declared_names(data: tree.Data) -> list[tree.Name]:
    """Its constructors, and each label once."""
    labels: dict[str, tree.Name] = {}
    for constructor in data.constructors:
        for field in constructor.fields:
            if field.label:
                labels.setdefault(field.label.text, field.label)
    return [*(constructor.name for constructor in data.constructors), *labels.values()]


def data_symbols(
    module: str, data: tree.Data, haskell: bool, fixities: Mapping[str, Fixity], classes: set[str]
) -> dict[str, Symbol]:
    """`classes` are those that the file gives the type an instance of."""
    members = tuple(_member(each, data.is_newtype, fixities) for each in data.constructors)
    is_descending = (module, data.type_name) == (MODULES["Data.Ord"], "Down")
    declaration = Declaration(
        module,
        data.type_name,
        (members[0]._replace(labels=()),) if is_descending else members,
        not haskell,
        data.is_newtype,
        frozenset(classes),
        is_descending,
    )
    symbols: dict[str, Symbol] = {}
    for each, member in zip(data_type(declaration).constructors, members, strict=True):
        key = Key(module, each.name)
        symbols.setdefault(
            each.name, Symbol(key, "constructor", arity=each.arity, constructor=each)
        )
        for label in member.labels:
            symbols.setdefault(
                label, Symbol(Key(module, label), "field", arity=1, constructor=each)
            )
    return symbols


def _member(node: tree.Constructor, is_newtype: bool, fixities: Mapping[str, Fixity]) -> Member:
    name, fields = node.name.text, node.fields
    return Member(
        name,
        len(fields),
        frozenset(index for index, field in enumerate(fields) if field.is_strict or is_newtype),
        tuple(field.label.text for field in fields if field.label),
        fixities.get(name, DEFAULT_FIXITY).precedence if node.is_infix else None,
    )
