"""The tests of a `case`. A value that passes none of them is left to the run-time system."""

from typing import Final

from efcore.core.atoms import Char
from efcore.core.constructors import EMPTY_STRING, NIL, PAIR, TUPLE_PAIR, Constructor
from efcore.machines.native import wat, words
from efcore.machines.native.emitter import Emitter
from efcore.machines.native.image import Image
from efcore.machines.native.wat import address, get, i64, put, when
from efcore.machines.operations import Operation, select

_MOST_SIBLINGS: Final = 8


def emit_tests(
    code: Emitter, image: Image, operation: Operation, word: str, places: list[str]
) -> None:
    """`places` has one for each test, and then the default's."""
    tests = operation.tests
    on_objects, on_words = [], []
    for shape in _likely_shapes(tests):
        if not isinstance(index := select(operation, shape), int):
            continue
        if isinstance(shape, Constructor) and shape.arity:
            passes = f"(i32.eq (local.get $header) {wat.i32(image.header(shape) & 0xFFFFFFFF)})"
            on_objects.append(f"(br_if {places[index]} {passes})")
        elif (immediate := image.immediate(shape)) is not None:
            on_words.append(f"(br_if {places[index]} (i64.eq {word} {i64(immediate)}))")
    for index, test in enumerate(tests):
        if image.immediate(test) is None:
            stand_in = i64(image.stand_in(operation, index))
            on_words.append(f"(br_if {places[index]} (i64.eq {word} {stand_in}))")
        if isinstance(test, float):
            is_double = f"(i32.eq {get('$header')} {wat.i32(words.DOUBLE)})"
            is_equal = f"(f64.eq (f64.load offset=8 {address(word)}) (f64.const {test.hex()}))"
            on_objects.append(when(is_double, f"(br_if {places[index]} {is_equal})"))
    if on_objects:
        code.emit(
            when(wat.is_object(word), put("$header", f"(i32.load {address(word)})"), *on_objects)
        )
    code.emit(*on_words)
    if any(isinstance(test, int | float) for test in tests):
        code.emit(f"(br_if {places[-1]} {wat.is_small(word)})")
    if any(isinstance(test, Char) for test in tests):
        code.emit(f"(br_if {places[-1]} {wat.has_tag(word, words.CHARACTER_TAG)})")
    code.emit(f"(br_if {places[-1]} (i64.eq {word} {i64(words.NO_MATCH)}))")


def _likely_shapes(tests: list[object]) -> list[object]:
    shapes = [
        int(test) if isinstance(test, float) and test.is_integer() else test for test in tests
    ]
    for test in tests:
        if isinstance(test, Constructor) and len(test.type.constructors) <= _MOST_SIBLINGS:
            shapes += test.type.constructors
    if PAIR in shapes or TUPLE_PAIR in shapes:
        shapes += [PAIR, NIL, TUPLE_PAIR, EMPTY_STRING]
    return list(dict.fromkeys(shapes))
