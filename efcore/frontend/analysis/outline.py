"""What a file declares, found from its syntax alone. Importers need nothing more."""

from collections import defaultdict
from typing import NamedTuple

from efcore.core.fixities import Fixity
from efcore.core.limits import FILE_TOO_LARGE, MAX_FILE_BYTES, deep_recursion
from efcore.core.records import record
from efcore.core.terms import Key
from efcore.frontend.analysis.data_types import data_symbols, declared_names
from efcore.frontend.analysis.equations import Head, continues, function_head, pattern_variables
from efcore.frontend.analysis.own_words import own_words
from efcore.frontend.analysis.refusals import CHANGES_MEANING, MODE_EXTENSIONS
from efcore.frontend.analysis.scoping import duplicate_message
from efcore.frontend.analysis.signatures import list_depths, type_after_colons
from efcore.frontend.analysis.steps import Steps
from efcore.frontend.analysis.symbols import Symbol
from efcore.frontend.analysis.written_types import CLASSES
from efcore.frontend.diagnostics import Diagnostic, Severity
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.dialect import PLAIN, Dialect, is_constructor_name
from efcore.frontend.syntax.items import Item, Pragma, split_items
from efcore.frontend.syntax.parser import ParsedItem, Statement, parse_item
from efcore.frontend.syntax.proof_tree import Proof
from efcore.library import is_library

ParseCache = dict[tuple[str, int, Dialect], ParsedItem]
Statements = list[tuple[int, Statement]]
"""Each after the offset that its spans are relative to."""

# A top-level pattern binding is read before imports are, so it cannot ask them.
_BUILT_IN_PATTERNS = ("True", "False", "Nothing")


class Piece(NamedTuple):
    """A statement whose spans are relative to `offset`."""

    offset: int
    statement: Statement
    head: Head | None


@record
class Group:
    """The statements of one unit: a function's equations, or else just one."""

    pieces: list[Piece]
    names: list[tree.Name]
    ignored: bool = False


class Outline:
    """`exports` are all that it defines. A header may show importers less, or more.

    `surroundings` is the dialect that it has unless it says more. `refusal` is why none of it can
    run. One that is `deferred` is incomplete until the steps of `reading` have been taken.
    """

    def __init__(
        self,
        module: str,
        text: str,
        earlier_parses: ParseCache,
        surroundings: Dialect = PLAIN,
        *,
        deferred: bool = False,
    ) -> None:
        self.module = module
        self.text = text
        self.dialect = surroundings
        self.refusal: str | None = None
        self.parses: ParseCache = {}
        self.groups: list[Group] = []
        self.header: tuple[int, tree.Header] | None = None
        self.imports: list[tuple[int, tree.Import]] = []
        self.exports: dict[str, Symbol] = {}
        self.signatures: dict[str, str] = {}
        self.diagnostics: list[Diagnostic] = []
        self.strategies: list[Pragma] = []
        self._earlier_parses = earlier_parses
        self._types: dict[str, str] = {}
        self._members: dict[str, Symbol] = {}
        self._fixities: dict[str, Fixity] = {}
        if not deferred:
            with deep_recursion():
                list(self.reading())

    def reading(self) -> Steps[None]:
        """Each step needs `deep_recursion`."""
        if len(self.text) > MAX_FILE_BYTES:
            self.diagnostics.append(Diagnostic(0, 1, FILE_TOO_LARGE, "limit"))
            return
        items, pragmas = split_items(self.text)
        self._read_pragmas(pragmas)
        statements = yield from self._parse(items)
        self._read_declarations(statements)
        yield from self._group(statements)
        self._export()
        del self._earlier_parses

    def _read_pragmas(self, pragmas: list[Pragma]) -> None:
        self.strategies = [each for each in pragmas if each.is_strategy]
        extensions = [each for each in pragmas if not each.is_strategy]
        if self.module.endswith(".hs") or any(each.name in MODE_EXTENSIONS for each in extensions):
            self.dialect = self.dialect._replace(haskell=True)
        for start, end, name, _ in extensions:
            if name in CHANGES_MEANING:
                message = (
                    f"the extension `{name}` changes what a program means, and is not supported"
                )
                # To plain Ef the pragma has always been a comment.
                severity: Severity = "error" if self.dialect.haskell else "warning"
                self.diagnostics.append(Diagnostic(start, end, message, "unsupported", severity))
                self.refusal = message if self.dialect.haskell else None

    def _parsed(self, item: Item) -> ParsedItem:
        key = item.text, item.column, self.dialect
        if key not in self.parses:
            self.parses[key] = self._earlier_parses.get(key) or parse_item(*key)
        return self.parses[key]

    def _parse_each(self, items: list[Item]) -> Steps[list[ParsedItem]]:
        parsed = []
        for item in items:
            yield
            parsed.append(self._parsed(item))
        return parsed

    def _parse(self, items: list[Item]) -> Steps[Statements]:
        heading = [
            self._parsed(each) for each in items if each.text.startswith(("import", "module"))
        ]
        qualifiers = _qualifiers(
            [e.node for item in heading for e in item.statements], self.dialect
        )
        self.dialect = self.dialect._replace(qualifiers=qualifiers)
        parsed = yield from self._parse_each(items)
        names = self.dialect.names.union(*[each.soft_names for each in parsed if each.soft_names])
        if names != self.dialect.names and not self.dialect.haskell:
            self.dialect = self.dialect._replace(names=names)
            parsed = yield from self._parse_each(items)
        if (words := own_words(items, parsed, self.dialect)) != self.dialect.own_words:
            self.dialect = self.dialect._replace(own_words=words)
            parsed = yield from self._parse_each(items)
        statements = []
        for item, each in zip(items, parsed, strict=True):
            self.diagnostics += [error.shifted(item.offset) for error in each.errors]
            statements += [(item.offset, statement) for statement in each.statements]
        return statements

    def _read_declarations(self, statements: Statements) -> None:
        """All that has no code, and that may stand after what it describes."""
        instances: defaultdict[str, set[str]] = defaultdict(set)
        data = []
        proved: set[str] = set()
        # Elsewhere, editing a signature should not make its function's users be analysed again.
        heeds_types = any(name in self.text for name in CLASSES)
        for offset, statement in statements:
            node = statement.node
            if isinstance(node, tree.Equation | tree.Query):
                continue
            if isinstance(node, tree.Data):
                data.append(node)
            elif isinstance(node, tree.Import):
                self.imports.append((offset, node))
            elif isinstance(node, tree.Header):
                self.header = self.header or (offset, node)
            elif isinstance(node, tree.Fixity):
                fixity = Fixity(node.associativity, node.precedence)
                self._fixities |= {name.text: fixity for name in node.names}
            elif isinstance(node, tree.Signature):
                written = type_after_colons(self.text[offset + node.start : offset + node.end])
                self.signatures |= {name.text: written for name in node.names}
                self._types |= {name.text: node.type for name in node.names if heeds_types}
            elif isinstance(node, Proof):
                if node.name.text in proved:
                    message = f"there is already a proof named `{node.name.text}`"
                    error = Diagnostic(node.name.start, node.name.end, message, "duplicate")
                    self.diagnostics.append(error.shifted(offset))
                proved.add(node.name.text)
            elif isinstance(node, tree.Unsupported):
                self._refuse(offset + node.start, node)
                if node.instance:
                    instances[node.instance[1]].add(node.instance[0])
        for node in data:
            classes = instances[node.type_name]
            symbols = data_symbols(self.module, node, self.dialect.haskell, self._fixities, classes)
            self._members = symbols | self._members

    def _refuse(self, start: int, node: tree.Unsupported) -> None:
        heading = self.text[start : start + node.end - node.start].splitlines()[0]
        end = start + len(heading.partition(" where")[0].rstrip())
        self.diagnostics.append(Diagnostic(start, end, node.reason, "unsupported"))
        for name in node.names:
            reason = f"`{name.text}` is declared where Ef cannot follow: {node.reason}"
            self._members[name.text] = Symbol(Key(self.module, name.text), "refused", reason=reason)

    def _is_constructor(self, name: str, arity: int) -> bool:
        if self.dialect.haskell:
            return is_constructor_name(name)
        return self._declares(name) and self._members[name].arity == arity

    def _names_constructor(self, name: str, _arity: int) -> bool:
        if self.dialect.haskell:
            return is_constructor_name(name)
        return self._declares(name) or name in _BUILT_IN_PATTERNS

    def _declares(self, constructor: str) -> bool:
        return constructor in self._members and self._members[constructor].is_pattern

    def _group(self, statements: Statements) -> Steps[None]:
        for offset, statement in statements:
            yield
            node = statement.node
            head, names = None, []
            if isinstance(node, tree.Equation):
                head = function_head(node.left, self._is_constructor, self.dialect.haskell)
                names = (
                    [head.name] if head else pattern_variables(node.left, self._names_constructor)
                )
            elif isinstance(node, tree.Broken) and node.name:
                # Its parameters are unknown, so it may be one of several equations.
                head, names = Head(node.name, [node]), [node.name]
            elif isinstance(node, tree.Data):
                names = declared_names(node)
            elif isinstance(node, tree.Unsupported):
                names = node.names
            piece = Piece(offset, statement, head)
            if not (head and self._extend_function(piece)):
                self.groups.append(Group([piece], names))

    def _extend_function(self, piece: Piece) -> bool:
        """A half-typed line between two equations is taken as a third, and spoils the function."""
        for distance, group in enumerate(reversed(self.groups[-2:]), 1):
            if continues(group.pieces[0].head, piece.head):
                if distance == 2:
                    group.pieces += self.groups.pop().pieces
                group.pieces.append(piece)
                return True
            if group.names or not isinstance(group.pieces[0].statement.node, tree.Broken):
                break
        return False

    def _export(self) -> None:
        fixities: list[tuple[int, tree.Fixity]] = []
        for group in self.groups:
            offset, statement, head = group.pieces[0]
            if isinstance(statement.node, tree.Fixity):
                fixities.append((offset, statement.node))
            fresh = []
            for name in group.names:
                if name.text in self.exports:
                    self._warn(offset, name, duplicate_message(name.text), "duplicate")
                    continue
                fresh.append(name)
                if isinstance(statement.node, tree.Data | tree.Unsupported):
                    self.exports[name.text] = self._members[name.text]
                else:
                    self.exports[name.text] = self._definition(name.text, statement.node, head)
            group.ignored = bool(group.names) and not fresh
            # A unit is known by its first name, which must not be another's.
            group.names = fresh or group.names
        for offset, declaration in fixities:
            for name in declaration.names:
                if symbol := self.exports.get(name.text):
                    self.exports[name.text] = symbol._replace(fixity=self._fixities[name.text])
                else:
                    message = f"this fixity is ignored, as the file does not define `{name.text}`"
                    self._warn(offset, name, message, "fixity")

    def _definition(self, name: str, node: tree.Node, head: Head | None) -> Symbol:
        symbol = Symbol(
            Key(self.module, name),
            "definition",
            arity=len(head.parameters) if head else 0,
            signature=self._types.get(name, ""),
        )
        if name in self.signatures and is_library(self.module):
            return symbol._replace(list_depths=list_depths(self.signatures[name]))
        if head and not head.parameters and isinstance(node, tree.Equation):
            return symbol._replace(is_string=isinstance(getattr(node.body, "value", None), str))
        return symbol

    def _warn(self, offset: int, name: tree.Name, message: str, code: str) -> None:
        warning = Diagnostic(name.start, name.end, message, code, "warning")
        self.diagnostics.append(warning.shifted(offset))


def _qualifiers(nodes: list[tree.Node], dialect: Dialect) -> frozenset[str]:
    """In plain Ef `M.x` has always been a composition, unless an import asks for more."""
    found = {"Prelude"} if dialect.haskell else set()
    for node in nodes:
        if isinstance(node, tree.Import) and (dialect.haskell or node.is_qualified or node.alias):
            found.add(node.qualifier)
        elif isinstance(node, tree.Header) and dialect.haskell:
            found.add(node.module.text)
    return dialect.qualifiers | found
