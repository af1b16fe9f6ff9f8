"""Resolves patterns, which the parser reads as expressions, and the labels of records."""

from collections.abc import Callable

from efcore.frontend.analysis.equations import pattern_variables
from efcore.frontend.analysis.scoping import BinderKind, Scoping
from efcore.frontend.analysis.symbols import Symbol
from efcore.frontend.diagnostics import Diagnostic
from efcore.frontend.syntax import tree

_PLAIN_PATTERNS = (
    tree.Wildcard,
    tree.As,
    tree.Bracket,
    tree.Tuple,
    tree.List,
    tree.Bang,
    tree.Lazy,
)


class PatternResolver(Scoping):
    def _binding_patterns(
        self, patterns: list[tree.Node], kind: BinderKind, owner: str | None = None
    ) -> list[tree.Node]:
        for pattern in patterns:
            for name in pattern_variables(pattern, self._names_constructor):
                self._bind(name, kind, owner)
        return [self._pattern(pattern) for pattern in patterns]

    def _pattern(self, node: tree.Node) -> tree.Node:
        match node:
            case tree.Name() if self._names_constructor(node.text, 0):
                return self._pattern_head(node, 0)
            case tree.Name():
                return self._bound(node, self._local(node.text))
            case tree.Literal():
                return self._literal(node)
            case tree.Negate(operand=tree.Literal(value=int() | float() as number)):
                return self._literal(tree.Literal(node.start, node.end, -number))
            case tree.Apply() if isinstance(head := tree.unbracketed(node.function), tree.Name):
                name = self._pattern_head(head, len(node.arguments))
                fields = [self._pattern(argument) for argument in node.arguments]
                return tree.Apply(*self._span(node), name, fields)
            case tree.Apply(function=tree.TupleConstructor(size=size, items=[])) if size == len(
                node.arguments
            ):
                return tree.Tuple(*self._span(node), [self._pattern(e) for e in node.arguments])
            case tree.Chain():
                operators = [self._pattern_head(operator, 2) for operator in node.operators]
                return self._associate([self._pattern(part) for part in node.operands], operators)
            case tree.Record(subject=tree.Name() as head):
                return self._record(node, self._pattern_head(head, None), self._pattern)
        if isinstance(node, _PLAIN_PATTERNS):
            return self._copy(node, self._pattern)
        return self._wrong(node, "expected a pattern, but this is an expression")

    def _pattern_head(self, node: tree.Name, fields: int | None) -> tree.Name:
        name = self._bound(node, self._local(node.text))
        symbol = name.target
        if isinstance(symbol, Symbol) and symbol.kind == "refused":
            self._spoil(name, symbol)
        elif name.text == "+" and self._haskell:
            self._report(name, "n+k patterns are not supported", "pattern")
        elif not (isinstance(symbol, Symbol) and symbol.is_pattern):
            use = "apply" if fields else "match"
            message = f"`{name.text}` is not a declared constructor, so a pattern cannot {use} it"
            self._report(name, message, "pattern")
        elif fields is not None and symbol.arity != fields:
            wanted = f"{symbol.arity} field{'s' * (symbol.arity != 1)}"
            self._report(name, f"`{name.text}` has {wanted}, but this gives it {fields}", "pattern")
        return name

    def _spoil(self, name: tree.Name, refused: Symbol) -> None:
        self.spoiler = Diagnostic(name.start, name.end, refused.reason, "unsupported")

    def _record(
        self, node: tree.Record, subject: tree.Node, value: Callable[[tree.Node], tree.Node]
    ) -> tree.Record:
        named = tree.unbracketed(subject)
        symbol = named.target if isinstance(named, tree.Name) else None
        constructor = (
            symbol.constructor if isinstance(symbol, Symbol) and symbol.is_pattern else None
        )
        assignments: list[tree.Assignment] = []
        labels: list[str] = []
        for each in node.assignments:
            # A label means the field, whatever local names there are.
            label = self._bound(each.label, None)
            field = label.target
            assignments.append(tree.Assignment(*self._span(each), label, value(each.value)))
            if isinstance(field, Symbol) and field.kind == "refused":
                self._spoil(label, field)
            elif not (isinstance(field, Symbol) and field.kind == "field" and field.constructor):
                self._report(label, f"`{label.text}` is not a field of any record", "record")
            elif field.key.name in labels:
                self._report(label, f"the field `{label.text}` is given twice", "record")
            else:
                labels.append(field.key.name)
                candidates = [constructor] if constructor else field.constructor.type.constructors
                if not any(set(labels) <= set(each.labels) for each in candidates):
                    who = (
                        f"`{constructor.name}` has no" if constructor else "no constructor has the"
                    )
                    besides = " together with the others" * (not constructor)
                    self._report(label, f"{who} field `{label.text}`{besides}", "record")
        record = tree.Record(*self._span(node), subject, assignments)
        if isinstance(named, tree.Name) and isinstance(symbol, Symbol) and symbol.kind == "refused":
            self._spoil(named, symbol)
        elif not constructor and not assignments:
            self._report(record, "an update must give at least one field", "record")
        return record
