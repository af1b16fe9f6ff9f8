"""A state as a person would draw it: a call is one node, and so is a constructor."""

from collections import deque
from collections.abc import Callable
from typing import Final, NamedTuple
from zlib import crc32

from efcore.core.atoms import shorten
from efcore.core.constructors import is_pair
from efcore.core.phrases import Call, Phrase, Word
from efcore.evaluation.results import Json
from efcore.studies.stepping.shown import Built, Constant, Shown, shown_in
from efcore.studies.stepping.writing import Writer
from efcore.studies.tracing.snapshot import View

_LABEL: Final = 44
_ROOM: Final = 1 << 30
_NODES_PER_EXPANSION: Final = 12


class _Edge(NamedTuple):
    target: Shown
    role: str
    label: str = ""


class _Drawing(NamedTuple):
    kind: str
    text: str
    edges: list[_Edge]


class Picture:
    """A literal, or a small function, is drawn at each use. All other sharing is real."""

    def __init__(
        self, root: Shown, redex: Shown | None, waiting: list[Shown], view: View, shares: bool
    ) -> None:
        self._root = root
        self._running = {redex, *waiting}
        self._writer = Writer([root], None, shares, _ROOM)
        self._drawings: dict[Shown, _Drawing] = {}
        self._ids: dict[Shown, int] = {}
        self._taken: set[int] = set()
        self._shown: dict[Shown, None] = {}
        self._identify(root, "root")
        focus = [each for each in (redex, *waiting) if each]
        if not self._spread([root], view.max_nodes):
            self._shown.clear()
            self._spread([*focus, root], view.max_nodes)
        wanted = set(view.expand)
        while ready := [each for each in self._shown if self._ids[each] in wanted]:
            wanted -= {self._ids[each] for each in ready}
            for each in ready:
                self._spread(
                    [edge.target for edge in self._drawing(each).edges], _NODES_PER_EXPANSION
                )

    def id_of(self, shown: Shown | None) -> int | None:
        return self._ids[shown] if shown in self._shown else None

    def nodes(self, is_fresh: Callable[[int], bool]) -> list[Json]:
        ordered: dict[Shown, None] = {}
        pending = [*reversed(self._shown), self._root]
        while pending:
            if (shown := pending.pop()) in self._shown and shown not in ordered:
                ordered[shown] = None
                pending += [edge.target for edge in reversed(self._drawing(shown).edges)]
        return [self._write(shown, is_fresh) for shown in ordered]

    def _identify(self, shown: Shown, place: str) -> None:
        """What has no number in the machine is known by where it hangs."""
        if shown not in self._ids:
            chosen = shown.serial
            while chosen is None or chosen in self._taken:
                chosen, place = -1 - crc32(place.encode()), place + "'"
            self._ids[shown] = chosen
            self._taken.add(chosen)

    def _spread(self, seeds: list[Shown], room: int) -> bool:
        """Show nodes breadth first. Returns whether there was room for all."""
        queue = deque(seeds)
        while queue:
            if (shown := queue.popleft()) not in self._shown:
                if room == 0:
                    return False
                room -= 1
                self._identify(shown, "focus")
                self._shown[shown] = None
                for index, edge in enumerate(self._drawing(shown).edges):
                    self._identify(edge.target, f"{self._ids[shown]}.{index}")
                    queue.append(edge.target)
        return True

    def _is_leaf(self, shown: Shown) -> bool:
        if shown.role in ("definition", "part") or isinstance(shown.phrase, Constant | Word):
            return shown.role != "part"
        if not self._writer.is_small(shown):
            return False
        return not isinstance(shown.phrase, Built) or self._writer.write(shown)[0] == '"'

    def _target(self, phrase: Phrase) -> Shown:
        while (
            isinstance(phrase, Shown) and isinstance(phrase.phrase, Shown) and phrase.role == "term"
        ):
            phrase = phrase.phrase
        if not isinstance(phrase, Shown):
            return Shown(phrase, is_value=True)
        if self._is_leaf(phrase) and phrase not in self._running:
            return Shown(phrase, is_value=True, site=phrase.site)
        return phrase

    def _drawing(self, shown: Shown) -> _Drawing:
        if shown not in self._drawings:
            self._drawings[shown] = self._draw(shown)
        return self._drawings[shown]

    def _draw(self, shown: Shown) -> _Drawing:
        phrase, writer = shown.phrase, self._writer
        if shown.role == "part" and isinstance(phrase, Shown):
            return _Drawing("variable", writer.write(shown), [_Edge(phrase, "target")])
        if isinstance(phrase, Shown) and not self._is_leaf(phrase):
            return self._draw(phrase)
        if isinstance(phrase, Shown | Constant | Word):
            inner = phrase.phrase if isinstance(phrase, Shown) else phrase
            kind = "atom" if isinstance(inner, Constant | Built) else "variable"
            return _Drawing(kind, writer.write(phrase), [])
        if isinstance(phrase, Built):
            is_cell = is_pair(phrase.constructor) and not phrase.constructor.is_tuple
            roles = ["head", "tail"] if is_cell else ["field"] * len(phrase.fields)
            edges = [
                _Edge(self._target(e), role) for e, role in zip(phrase.fields, roles, strict=True)
            ]
            return _Drawing("pair" if is_cell else "constructor", phrase.constructor.name, edges)
        if isinstance(phrase, Call):
            function, arguments, _ = writer.flattened(phrase)
            edges = [_Edge(self._target(each), "argument") for each in arguments]
            if isinstance(function, Word):
                return _Drawing("call", function.text, edges)
            if isinstance(function, Shown) and function.role == "definition":
                return _Drawing("call", writer.write(function), edges)
            return _Drawing("call", "apply", [_Edge(self._target(function), "function"), *edges])
        return self._with_holes(shown)

    def _with_holes(self, shown: Shown) -> _Drawing:
        """Source text, with a name and an edge in place of each part that is drawn by itself."""
        parts = [each for each in dict.fromkeys(shown_in(shown)) if not self._is_leaf(each)]
        names, letters = self._writer.names, iter(range(1, len(parts) + 1))
        holes = {
            each: names.get(each) or (f"◦{next(letters)}" if parts[1:] else "◦") for each in parts
        }
        self._writer.names = names | holes
        text = self._writer.write(shown.phrase)
        self._writer.names = names
        edges = [_Edge(self._target(each), "binding", name) for each, name in holes.items()]
        return _Drawing("lambda" if shown.is_value else "closure", text, edges)

    def _write(self, shown: Shown, is_fresh: Callable[[int], bool]) -> Json:
        kind, text, edges = self._drawing(shown)
        written = [
            {"to": self._ids[edge.target], "role": edge.role}
            | ({"label": edge.label} if edge.label else {})
            for edge in edges
            if edge.target in self._shown
        ]
        state = (
            "running"
            if shown in self._running
            else "evaluated"
            if shown.is_value
            else "unevaluated"
        )
        return {
            "id": self._ids[shown],
            "kind": kind,
            "label": shorten(text, _LABEL),
            "name": (self._writer.names.get(shown) or None) if shown.role == "term" else None,
            "depth": 0,
            "state": state,
            "fresh": shown.serial is not None and is_fresh(shown.serial),
            "folded": False,
            "cut": len(written) < len(edges),
            "edges": written,
            "detail": [text] if len(text) > _LABEL else [],
            "location": shown.site,
        }
