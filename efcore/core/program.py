"""A term with the definitions that it needs: all that a machine is given."""

import pickle
from collections.abc import Callable, Container, Iterable
from functools import cached_property

from efcore.core.errands import Errands
from efcore.core.limits import deep_recursion
from efcore.core.matching import compile_matches
from efcore.core.quoting import QuoteExpander
from efcore.core.records import record
from efcore.core.terms import Global, Key, Lit, Site, Term, globals_in, map_children, walk


class Code:
    """One definition's term. It can be sent to another process, however deep it is."""

    def __init__(self, term: Term) -> None:
        self.term = term

    @cached_property
    def references(self) -> list[Key]:
        return globals_in(self.term)

    @cached_property
    def _packed(self) -> bytes:
        # Children come before their parents, so pickle never has to recurse.
        return pickle.dumps(list(walk(self.term))[::-1])

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        return _unpack, (self._packed,)


def _unpack(packed: bytes) -> Code:
    return Code(pickle.loads(packed)[-1])


@record
class Linked:
    """A program with no `Match` or `Quote` left, and no definition that it cannot reach."""

    main: Term
    definitions: dict[Key, Term]

    def terms(self) -> Iterable[Term]:
        return [self.main, *self.definitions.values()]


@record
class Program:
    main: Code
    definitions: dict[Key, Code]
    origin: Site  # of the text that was asked for

    def link(
        self, compiled: Callable[[Term], Term] = compile_matches, known: Container[Key] = ()
    ) -> Linked:
        """It leaves out the definitions that are `known`."""
        written = {key: code.term for key, code in self.definitions.items()}
        quotes = QuoteExpander(written)
        errands = Errands(written)

        def linked_form(term: Term, key: Key | None) -> Term:
            term = _with_constants(compiled(quotes.expand(term)), written)
            return errands.adapt(term, key) if key else term

        with deep_recursion():
            linked = Linked(linked_form(self.main.term, None), {})
            pending = globals_in(linked.main)
            while pending:
                key = pending.pop()
                if key not in linked.definitions and key not in known:
                    linked.definitions[key] = linked_form(written[key._replace(via="")], key)
                    pending += globals_in(linked.definitions[key])
        return linked


def _with_constants(term: Term, written: dict[Key, Term]) -> Term:
    """A constructor without fields is a value, and costs no look-up."""
    if not isinstance(term, Global):
        return map_children(term, lambda child: _with_constants(child, written))
    known = written[term.key]
    if isinstance(known, Lit) and getattr(known.value, "name", None) == term.key.name:
        return Lit(term.site, known.value)
    return term
