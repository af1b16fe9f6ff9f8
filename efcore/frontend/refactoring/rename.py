"""Renames a name everywhere, after checking that every other name still means what it did."""

from collections.abc import Iterable, Iterator

from efcore.core.constructors import is_wordlike
from efcore.core.laws import LAWS
from efcore.core.terms import Key
from efcore.frontend.analysis.goals import Location
from efcore.frontend.analysis.lemmas import Mention, proof_in
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.analysis.names import Occurrence, names_in, uses_in_file, uses_of_symbol
from efcore.frontend.analysis.steps import Steps
from efcore.frontend.analysis.symbols import Binder, Symbol
from efcore.frontend.analysis.theorem_locals import borrowed_locals
from efcore.frontend.loading.project import Project
from efcore.frontend.refactoring.edits import Edit, apply_edits, keeping_layout
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import is_constructor_name, split_qualifier
from efcore.frontend.syntax.keywords import SOFT_KEYWORDS
from efcore.frontend.syntax.lexer import KEYWORDS, is_name, tokenize
from efcore.library import is_library

_HASKELL_KEYWORDS = {*SOFT_KEYWORDS, "do", "data", "import", "deriving", "default", "foreign"}


class RenameError(Exception):
    pass


def check_renamable(found: Occurrence) -> None:
    target = found.target
    if target is None or (isinstance(target, Symbol) and target.kind in ("ambiguous", "refused")):
        raise RenameError(f"`{found.name.text}` has no single definition to rename")
    if isinstance(target, Symbol) and (not target.key.module or is_library(target.key.module)):
        raise RenameError(
            f"`{found.name.text}` is part of the language, its prelude or its library"
        )


def check_new_name(found: Occurrence, new: str) -> None:
    old, dialect = split_qualifier(found.name.text)[1], found.module.dialect
    kind = "name" if is_wordlike(old) else "operator"
    tokens = [(token.kind, token.value) for token in tokenize(new)]
    if tokens != [(kind, new)] or new == ":" or (dialect.haskell and new in _HASKELL_KEYWORDS):
        raise RenameError(f"`{new}` is not a valid {kind}")
    if dialect.haskell and is_constructor_name(old) != is_constructor_name(new):
        raise RenameError(
            "in Haskell mode a constructor, and nothing else, begins with a capital or `:`"
        )


def renaming(
    project: Project, found: Occurrence, new: str, others: Iterable[Module]
) -> Steps[dict[Module, list[Edit]]]:
    """The edits for each file. `others` are the files that might mention the name."""
    check_renamable(found)
    check_new_name(found, new)
    old, target = split_qualifier(found.name.text)[1], found.target
    edits: dict[Module, list[Edit]] = {}
    for module in ({found.module.key: found.module} | {e.key: e for e in others}).values():
        uses = (
            uses_of_symbol(module, target.key)
            if isinstance(target, Symbol)
            else uses_in_file(found)
        )
        replaced = []
        for use in uses:
            replaced.append(Edit(*own_part(use)[2:], new))
            yield
        edits[module] = keeping_layout(module, replaced) if replaced else []
        yield
    after = project.with_texts({each.key: apply_edits(each.text, edits[each]) for each in edits})
    renamed = {target.key: target.key._replace(name=new)} if isinstance(target, Symbol) else {}
    for module in edits:
        yield from after.preparing(module.key)
        doing = f"renaming `{old}` to `{new}`"
        yield from _check_unchanged(module, after.module(module.key), renamed, doing)
    return {module: own for module, own in edits.items() if own}


def rename_lemma(mentions: list[Mention], new: str) -> list[Edit]:
    module = mentions[0].module
    if not all(is_name(part) or part in KEYWORDS for part in new.split("-")):
        raise RenameError(f"`{new}` is not a valid name for a proof")
    if new in LAWS:
        raise RenameError(f"`{new}` is the name of a law")
    if new != mentions[0].word.text and any(proof_in(e).name.text == new for e in module.proofs):
        raise RenameError(f"there is already a proof named `{new}`")
    return keeping_layout(module, [Edit(*each.location[2:], new) for each in mentions])


def own_part(use: Occurrence) -> Location:
    """Where the name is, without its qualifier."""
    qualifier = split_qualifier(use.name.text)[0]
    return use.location._replace(start=use.location.start + len(qualifier) + bool(qualifier))


def _check_unchanged(
    before: Module, after: Module, renamed: dict[Key, Key], doing: str
) -> Steps[None]:
    def count(module: Module, code: str) -> int:
        return sum(each.code == code for each in module.diagnostics)

    if count(after, "duplicate") > count(before, "duplicate") or len(after.units) < len(
        before.units
    ):
        raise RenameError(f"{doing} would define that name twice in {before.name}")
    for old, new in zip(before.units, after.units, strict=False):
        if (old.unit is new.unit and not old.unit.is_proof) or old.unit.has_syntax_error:
            continue
        yield
        for (was, meant), (_, means) in zip(
            _meanings(before, old), _meanings(after, new), strict=False
        ):
            if meant is not None and renamed.get(meant, meant) != means:
                line = before.lines.line_of(old.offset + was.start) + 1
                raise RenameError(f"{doing} would capture `{was.text}` at {before.name}:{line}")
    if len(after.proofs) < len(before.proofs):
        raise RenameError(f"{doing} would make that word no keyword in {before.name}")
    if len(after.errors) > len(before.errors):
        raise RenameError(f"{doing} would break {before.name}: {after.errors[0].message}")


def _meanings(module: Module, placed: Placed) -> Iterator[tuple[tree.Name, Key | None]]:
    """A local name is known by which of its unit's names binds it."""

    def order_in(home: Placed) -> dict[int, int]:
        return {name.start: index for index, name in enumerate(names_in(module, home.unit))}

    order, borrowed = order_in(placed), borrowed_locals(module, placed)
    for name in names_in(module, placed.unit):
        if local := borrowed.get(name):
            place = module.units.index(local.placed), order_in(local.placed).get(local.binder.start)
            yield name, Key("", str(place))
        elif isinstance(name.target, Binder):
            yield name, Key("", str(order.get(name.target.start)))
        else:
            yield name, name.target.key if isinstance(name.target, Symbol) else None
