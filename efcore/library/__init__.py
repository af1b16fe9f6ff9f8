"""The library, which is written in Ef."""

import os

FOLDER = os.path.normcase(os.path.realpath(os.path.dirname(__file__)))


def library_file(*parts: str) -> str:
    return os.path.normcase(os.path.join(FOLDER, *parts))


def is_library(module: str) -> bool:
    return module.startswith(FOLDER + os.sep)


PRELUDE = library_file("Prelude.ef")
"""The part of the prelude that both modes have. It is analysed once for each."""

OUTPUT = library_file("Haskell", "Output.ef")
TEXT = library_file("Haskell", "Text.ef")
_PLAIN = library_file("Plain.ef")
_RANGES = library_file("Haskell", "Ranges.ef")
_HASKELL = [
    library_file("Haskell", name + ".ef") for name in ("Lists", "Numbers", "Text", "Classes")
]

_MODULES = """
    Data.List Data.Char Data.Maybe Data.Either Data.Ord Data.Function Data.Tuple Data.Foldable
    Control.Monad
"""
MODULES = {
    name: library_file(*(name.replace(".", "/") + ".ef").split("/")) for name in _MODULES.split()
}
"""What Haskell mode can import."""


def prelude_parts(haskell: bool) -> list[str]:
    """Each sees those before it."""
    return [PRELUDE, *_HASKELL, _RANGES, OUTPUT] if haskell else [PRELUDE, _PLAIN]


def ranges_module(haskell: bool) -> str:
    return _RANGES if haskell else _PLAIN


_MACHINERY = {OUTPUT, _RANGES, *_HASKELL[1:]}

_RANGE_ENDINGS = {
    **dict.fromkeys(("enumFrom", "countFrom"), (" ..]",)),
    **dict.fromkeys(("enumFromTo", "countUp", "upTo"), (" .. ", "]")),
    **dict.fromkeys(("enumFromThen", "countBy"), (", ", " ..]")),
    **dict.fromkeys(("enumFromThenTo", "countByTo"), (", ", " .. ", "]")),
}


_SHOW_HELPERS = (
    "showsPrec",
    "showList",
    "spell",
    "showFields",
    "laterItems",
    "quoted",
    "quotedAfter",
)


def known_as(key: tuple[str, str, str]) -> str:
    """The function that a user would say is at work in this definition."""
    return "show" if key[0] == TEXT and key[1] in _SHOW_HELPERS else key[1]


def makes_ranges(key: tuple[str, str, str]) -> bool:
    return key[0] == _RANGES or bool(range_endings(key))


def is_machinery(module: str) -> bool:
    """Whether it tests values where Haskell has types, so that its equations teach nothing."""
    return module in _MACHINERY


def range_endings(key: tuple[str, str, str]) -> tuple[str, ...]:
    """If a call of this definition is written as a range, what follows each of its arguments."""
    return _RANGE_ENDINGS.get(key[1], ()) if key[0] in (_PLAIN, _RANGES) else ()


def library_name(module: str) -> str | None:
    """What a program calls it."""
    if not is_library(module):
        return None
    return next((name for name, file in MODULES.items() if file == module), "Prelude")
