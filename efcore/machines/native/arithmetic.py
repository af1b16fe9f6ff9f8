"""The common cases of the commonest operations, as code that needs no call."""

from typing import Final, NamedTuple

from efcore.core.atoms import Char
from efcore.machines import operations
from efcore.machines.native import words
from efcore.machines.native.wat import has_tag, i64, is_small

_COMPARISONS: Final = {
    operations.EQUAL: "eq",
    operations.UNEQUAL: "ne",
    operations.LESS: "lt_s",
    operations.AT_MOST: "le_s",
    operations.GREATER: "gt_s",
    operations.AT_LEAST: "ge_s",
}
_HALF_RANGE: Final = 1 << 62


class Operand(NamedTuple):
    """`literal` is its value, if the program gives that."""

    word: str
    literal: object = None


class Shortcut(NamedTuple):
    """If every condition holds, `result` is the word, or for a comparison the truth as an `i32`."""

    conditions: list[str]
    result: str


def is_comparison(code: int) -> bool:
    return code in _COMPARISONS


def shortcut(code: int, x: Operand, y: Operand) -> Shortcut | None:
    """A small integer n is the word 2n + 1, so words are ordered as their numbers are."""
    unknown = [each.word for each in (x, y) if each.literal is None]
    literals = [each.literal for each in (x, y) if each.literal is not None]
    if code in _COMPARISONS and literals and all(isinstance(each, Char) for each in literals):
        tests = [has_tag(word, words.CHARACTER_TAG) for word in unknown]
        return Shortcut(tests, f"(i64.{_COMPARISONS[code]} {x.word} {y.word})")
    if not all(type(each) is int and abs(each) < _HALF_RANGE // 4 for each in literals):
        return None
    tests = [
        is_small(f"(i64.and {x.word} {y.word})" if unknown[1:] else word) for word in unknown[:1]
    ]
    if code in _COMPARISONS:
        return Shortcut(tests, f"(i64.{_COMPARISONS[code]} {x.word} {y.word})")

    a, b = (f"(i64.shr_s {each.word} {i64(1)})" for each in (x, y))
    twice_b = f"(i64.sub {y.word} {i64(1)})"
    if code in (operations.ADD, operations.SUBTRACT):
        # Words in the middle half of the range cannot overflow.
        raised = [f"(i64.add {word} {i64(_HALF_RANGE)})" for word in unknown]
        both = f"(i64.or {' '.join(raised)})" if raised[1:] else "".join(raised)
        tests += [f"(i64.ge_s {both} {i64(0)})"] * bool(raised)
        return Shortcut(
            tests, f"(i64.{'add' if code == operations.ADD else 'sub'} {x.word} {twice_b})"
        )
    if code == operations.MULTIPLY:
        size = f"(f64.abs (f64.mul (f64.convert_i64_s {a}) (f64.convert_i64_s {b})))"
        tests.append(f"(f64.lt {size} (f64.const 0x1p61))")
        return Shortcut(tests, f"(i64.or (i64.mul {a} {twice_b}) {i64(1)})")
    if code in (operations.DIVIDE, operations.MODULO):
        tests += [f"(i64.gt_s {x.word} {i64(0)})", f"(i64.gt_s {y.word} {i64(1)})"]
        result = f"(i64.{'div_u' if code == operations.DIVIDE else 'rem_u'} {a} {b})"
        return Shortcut(tests, f"(i64.or (i64.shl {result} {i64(1)}) {i64(1)})")
    return None
