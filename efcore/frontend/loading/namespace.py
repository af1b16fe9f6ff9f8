"""Works out a file's scope from its imports, and what it shows its own importers."""

from collections.abc import Mapping

from efcore.core.terms import Key
from efcore.frontend.analysis.outline import Outline
from efcore.frontend.analysis.refusals import why_unsupported
from efcore.frontend.analysis.symbols import Symbol, SymbolTable, lacking_symbol, listed_as
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import is_constructor_name, split_qualifier
from efcore.library import MODULES

Symbols = Mapping[str, Symbol]


class Namespace:
    """`offers` gives what each imported module has, or None if it could not be imported.

    A file's own definitions shadow its imports, which shadow `outer`: as a rule, the prelude.
    """

    def __init__(
        self, outline: Outline, outer: Symbols, offers: Mapping[str, Symbols | None]
    ) -> None:
        self.problems: list[Diagnostic] = []
        self._outline = outline
        self._imported: dict[str, Symbol] = {}
        self._providers: dict[str, str] = {}
        self._by_qualifier: dict[str, dict[str, Symbol]] = {}
        # A file that imports the prelude itself gets only what it asks for.
        self._imports_prelude = offers.get("Prelude") is outer
        self.symbols = SymbolTable({":": outer[":"]} if self._imports_prelude else outer)
        if not self._imports_prelude:
            self._by_qualifier["Prelude"] = dict(outer)
            if "Prelude." in outline.text:
                self._add_qualified("Prelude", outer, self.symbols)
        for offset, node in outline.imports:
            self._import(offset, node, offers[node.module.text])
        self.symbols |= self._imported
        self.symbols |= outline.exports
        if outline.header:
            self._by_qualifier[outline.header[1].module.text] = outline.exports
            self._add_qualified(outline.header[1].module.text, outline.exports, self.symbols)
        self.public = self._exported()

    def _add_qualified(self, qualifier: str, symbols: Symbols, to: dict[str, Symbol]) -> None:
        if qualifier in self._outline.dialect.qualifiers:
            to |= {f"{qualifier}.{name}": symbol for name, symbol in symbols.items()}

    def _import(self, offset: int, node: tree.Import, offered: Symbols | None) -> None:
        module = node.module.text
        if offered is None:
            chosen = self._lacking(node)
        elif node.entities is None:
            chosen = dict(offered)
        else:
            chosen = {}
            for entity in node.entities:
                chosen |= self._selected(
                    offset, entity, offered, None if node.is_hiding else module
                )
            self.symbols.listed |= {listed_as(module, name): each for name, each in chosen.items()}
            if node.is_hiding:
                chosen = {name: each for name, each in offered.items() if name not in chosen}
        visible = {} if node.is_qualified else dict(chosen)
        self._by_qualifier.setdefault(node.qualifier, {}).update(visible)
        self._add_qualified(node.qualifier, chosen, visible)
        if module == "Prelude" and self._imports_prelude:
            self.symbols |= visible
            return
        for name, symbol in visible.items():
            if self._imported.setdefault(name, symbol) != symbol:
                both = f"both {self._providers[name]} and {module}"
                self._imported[name] = Symbol(Key(both, name), "ambiguous")
            self._providers.setdefault(name, module)

    def _lacking(self, node: tree.Import) -> dict[str, Symbol]:
        """The import has its diagnostic, so in Haskell mode what it was to supply gets none."""
        module, entities = node.module.text, [] if node.is_hiding else node.entities
        if not self._outline.dialect.haskell:
            return {}
        if not entities or any(entity.has_all_members for entity in entities):
            for qualifier in (node.qualifier, *[""] * (not node.is_qualified)):
                self.symbols.lacking.setdefault(qualifier, module)
        names = [name.text for entity in entities or () for name in (entity.name, *entity.members)]
        return {name: lacking_symbol(module, name) for name in names}

    def _selected(
        self, offset: int, entity: tree.Entity, offered: Symbols, module: str | None
    ) -> dict[str, Symbol]:
        """What an entry of a list stands for. `module` is blamed for a name that is not there."""
        name = entity.name.text
        symbol = offered.get(name)
        if entity.members or entity.has_all_members:
            wanted = entity.members
        elif is_constructor_name(name) and (symbol is None or (module and symbol.is_pattern)):
            return {}  # a type or a class
        else:
            wanted = [entity.name]
        type_name = split_qualifier(name)[1] if entity.has_all_members else None
        found = {
            n: each for n, each in offered.items() if type_name and each.type_name == type_name
        }
        for each in wanted:
            if each.text in offered:
                found[each.text] = offered[each.text]
            elif module:
                message = _absence(module, each.text)
                self.problems.append(
                    Diagnostic(each.start, each.end, message, "import").shifted(offset)
                )
                found[each.text] = Symbol(Key(module, each.text), "refused", reason=message)
        return found

    def _exported(self) -> dict[str, Symbol]:
        offset, header = self._outline.header or (0, None)
        if header is None or header.entities is None:
            return self._outline.exports
        public: dict[str, Symbol] = {}
        for entity in header.entities:
            if entity.is_module:
                public |= self._by_qualifier.get(entity.name.text, {})
            elif self.symbols.find(entity.name.text) in (None, self.symbols.get(entity.name.text)):
                chosen = self._selected(offset, entity, self.symbols, "this file")
                public |= {split_qualifier(name)[1]: symbol for name, symbol in chosen.items()}
        return public


def _absence(module: str, name: str) -> str:
    if module == "this file":
        return f"`{name}` is exported, but it is not defined"
    if module not in ("Prelude", *MODULES):
        return f"`{module}` does not export `{name}`"
    return why_unsupported(name, True) or f"Ef's `{module}` does not have `{name}`"
