"""Makes an error in the library name the function that the user called.

A tail call leaves no trace of its caller. So when one library function uses another that can fail,
it is linked to a copy of its own, whose messages name the first.
"""

from collections.abc import Mapping

from efcore.core.components import strong_components
from efcore.core.terms import Fail, Global, Key, Term, globals_in, map_children, walk
from efcore.library import is_library


class Errands:
    def __init__(self, definitions: Mapping[Key, Term]) -> None:
        needs = {
            key: globals_in(term) for key, term in definitions.items() if is_library(key.module)
        }
        self._fallible: set[Key] = set()
        for group in strong_components(needs, needs.__getitem__):
            fails = any(getattr(e, "blamed", None) for key in group for e in walk(definitions[key]))
            if fails or any(self._fallible.intersection(needs[key]) for key in group):
                self._fallible.update(group)

    def adapt(self, term: Term, key: Key) -> Term:
        """The term of a definition, as the one with this key should have it."""
        if key._replace(via="") not in self._fallible:
            return term
        called = key.via or key.name

        def adapted(part: Term) -> Term:
            if isinstance(part, Global) and part.key in self._fallible and part.key.name != called:
                return Global(part.site, part.key._replace(via=called))
            if isinstance(part, Fail) and part.blamed:
                return Fail(part.site, part.message.replace(f"`{part.blamed}`", f"`{called}`"))
            return map_children(part, adapted)

        return adapted(term)
