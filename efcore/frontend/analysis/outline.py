"""What a file declares, found from its syntax alone. Importers need nothing more."""

from typing import NamedTuple

from efcore.core.fixities import Fixity
from efcore.core.limits import FILE_TOO_LARGE, MAX_FILE_BYTES, deep_recursion
from efcore.core.records import record
from efcore.core.terms import Key
from efcore.frontend.analysis.equations import Head, continues, function_head, pattern_variables
from efcore.frontend.analysis.resolve import duplicate_message
from efcore.frontend.analysis.symbols import Symbol
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.items import Pragma, split_items
from efcore.frontend.syntax.parser import ParsedItem, Statement, parse_item

ParseCache = dict[tuple[str, int], ParsedItem]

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
    def __init__(self, module: str, text: str, earlier_parses: ParseCache) -> None:
        self.module = module
        self.text = text
        self.parses: ParseCache = {}
        self.groups: list[Group] = []
        self.imports: list[tree.Name] = []
        self.exports: dict[str, Symbol] = {}
        self.diagnostics: list[Diagnostic] = []
        self.pragmas: list[Pragma] = []
        self._constructors: dict[str, Symbol] = {}
        if len(text) > MAX_FILE_BYTES:
            self.diagnostics.append(Diagnostic(0, 1, FILE_TOO_LARGE, "limit"))
            return
        with deep_recursion():
            statements = self._parse(earlier_parses)
            self._group(statements)
        self._export()

    def _parse(self, earlier: ParseCache) -> list[tuple[int, Statement]]:
        items, self.pragmas = split_items(self.text)
        statements = []
        for offset, column, text in items:
            parsed = earlier.get((text, column)) or parse_item(text, column)
            self.parses[text, column] = parsed
            for error in parsed.errors:
                self.diagnostics.append(error.shifted(offset))
            for statement in parsed.statements:
                statements.append((offset, statement))
                if isinstance(statement.node, tree.Data):
                    self._declare_constructors(statement.node)
        return statements

    def _declare_constructors(self, data: tree.Data) -> None:
        for rank, constructor in enumerate(data.constructors):
            key = Key(self.module, constructor.name.text)
            symbol = Symbol(key, "constructor", arity=constructor.arity, rank=rank)
            self._constructors.setdefault(key.name, symbol)

    def _is_constructor(self, name: str, arity: int) -> bool:
        return name in self._constructors and self._constructors[name].arity == arity

    def _names_constructor(self, name: str, _arity: int) -> bool:
        return name in self._constructors or name in _BUILT_IN_PATTERNS

    def _group(self, statements: list[tuple[int, Statement]]) -> None:
        for offset, statement in statements:
            node = statement.node
            head, names = None, []
            if isinstance(node, tree.Equation):
                head = function_head(node.left, self._is_constructor)
                names = (
                    [head.name] if head else pattern_variables(node.left, self._names_constructor)
                )
            elif isinstance(node, tree.Broken) and node.name:
                # Its parameters are unknown, so it may be one of several equations.
                head, names = Head(node.name, [node]), [node.name]
            elif isinstance(node, tree.Data):
                names = [constructor.name for constructor in node.constructors]
            elif isinstance(node, tree.Import):
                name = node.module
                self.imports.append(tree.Name(name.start + offset, name.end + offset, name.text))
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
                if isinstance(statement.node, tree.Data):
                    self.exports[name.text] = self._constructors[name.text]
                else:
                    arity = len(head.parameters) if head else 0
                    key = Key(self.module, name.text)
                    self.exports[name.text] = Symbol(key, "definition", arity=arity)
            group.ignored = bool(group.names) and not fresh
            # A unit is known by its first name, which must not be another's.
            group.names = fresh or group.names
        for offset, declaration in fixities:
            for name in declaration.names:
                if symbol := self.exports.get(name.text):
                    fixity = Fixity(declaration.associativity, declaration.precedence)
                    self.exports[name.text] = symbol._replace(fixity=fixity)
                else:
                    message = f"this fixity is ignored, as the file does not define `{name.text}`"
                    self._warn(offset, name, message, "fixity")

    def _warn(self, offset: int, name: tree.Name, message: str, code: str) -> None:
        warning = Diagnostic(name.start, name.end, message, code, "warning")
        self.diagnostics.append(warning.shifted(offset))
