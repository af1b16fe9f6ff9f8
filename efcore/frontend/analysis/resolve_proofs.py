"""Resolves a proof, whose parameters are in scope in each of its terms."""

from efcore.frontend.analysis.resolve import Resolver
from efcore.frontend.analysis.symbols import Binder
from efcore.frontend.diagnostics import SourceError
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.proof_tree import Chain, Proof, Renaming, Step, Term


class ProofResolver(Resolver):
    def proof(self, node: Proof) -> Proof:
        self._enter(node)
        # What the latest term defines with `let`, since a reason may name that.
        self._defined: dict[str, Binder] = {}
        for name in node.parameters:
            self._bind(name, "parameter", node.name.text)
        return self._copy(node, self._part)

    def _part(self, node: tree.Node) -> tree.Node:
        if isinstance(node, tree.Name):
            return self._bound(node, self._local(node.text))
        if isinstance(node, Term):
            return self._term(node)
        if isinstance(node, Renaming):
            return self._renaming(node)
        if isinstance(node, Step):
            return self._step(node)
        if isinstance(node, Chain):
            self._defined = {}
        return self._copy(node, self._part)

    def _term(self, node: Term) -> Term:
        scope, first_new = self._scope, len(self.scopes)
        try:
            expression = node.expression and self.expression(node.expression)
        except SourceError as error:
            self.diagnostics.append(error.diagnostic)
            expression, self._scope, self._depth = None, scope, 0
        for each in tree.walk(expression) if expression else ():
            if isinstance(each, tree.Quote):
                message = f"a proof cannot use `{each.keyword.text}`, which tells equal terms apart"
                self._report(each.keyword, message, "quote")
        if self.spoiler:
            self.diagnostics.append(self.spoiler)
            self.spoiler = None
        binders = [binder for each in self.scopes[first_new:] for binder in each.binders.values()]
        self._defined = {each.name: each for each in reversed(binders) if each.kind == "defined"}
        loose = [self._bound(name, self._local(name.text)) for name in node.loose]
        return Term(*self._span(node), expression, loose)

    def _step(self, node: Step) -> Step:
        before = self._defined
        step = self._copy(node, self._part)
        for reason in step.braces.reasons:
            if name := reason.variable:
                name.target = before.get(name.text) or self._defined.get(name.text) or name.target
        return step

    def _renaming(self, node: Renaming) -> Renaming:
        def parameter(name: tree.Name) -> tree.Name:
            return tree.Name(*self._span(name), name.text, self._local(name.text))

        renaming, seen = self._copy(node, parameter), set()
        for name in renaming.old:
            if name.target is None:
                message = f"`{name.text}` is no parameter of this proof: `[t/x]` puts `t` for `x`"
                self._report(name, message, "proof")
            elif name.text in seen:
                self._report(name, f"`{name.text}` is renamed twice", "proof")
            seen.add(name.text)
        return renaming
