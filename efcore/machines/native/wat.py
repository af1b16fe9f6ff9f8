"""Pieces of WebAssembly text."""

import os
import re
from functools import cache
from typing import Final

from efcore.machines.native import words

_FOLDER: Final = os.path.join(os.path.dirname(__file__), "runtime")
_COMMENT: Final = re.compile(r";;.*")
_NAME: Final = re.compile(r"\b[A-Z][A-Z_]+\b")

VALUE: Final = "(local.get $value)"
CENTRE: Final = "(local.get $centre)"
CALLER: Final = f"(i32.load (i32.const {words.CALLER}))"
SP: Final = "(local.get $sp)"
HP: Final = "(local.get $hp)"


@cache
def source(name: str) -> str:
    """A file of the run-time system, with the values of the names in `words`."""
    with open(os.path.join(_FOLDER, f"{name}.wat"), encoding="utf-8") as file:
        code = _COMMENT.sub("", file.read())
    return _NAME.sub(lambda found: str(getattr(words, found[0])), code)


def i32(number: int) -> str:
    return f"(i32.const {number})"


def i64(number: int) -> str:
    return f"(i64.const {number})"


def get(local: str) -> str:
    """A local whose name is a number lives at that address."""
    return f"(i64.load (i32.const {local}))" if local.isdigit() else f"(local.get {local})"


def put(local: str, value: str) -> str:
    if local.isdigit():
        return f"(i64.store (i32.const {local}) {value})"
    return f"(local.set {local} {value})"


def put_register(register: int, half: str) -> str:
    return f"(i32.store {i32(register)} {half})"


def address(word: str) -> str:
    return f"(i32.wrap_i64 {word})"


def load(base: str, index: int) -> str:
    return f"(i64.load offset={index * words.WORD} {base})"


def store(base: str, index: int, word: str) -> str:
    return f"(i64.store offset={index * words.WORD} {base} {word})"


def move(register: str, count: int) -> str:
    """By this many words."""
    return put(register, f"(i32.add {get(register)} {i32(count * words.WORD)})")


def is_object(word: str) -> str:
    return f"(i32.eqz (i32.and {address(word)} {i32(words.TAG_BITS)}))"


def has_tag(word: str, tag: int) -> str:
    return f"(i32.eq (i32.and {address(word)} {i32(words.TAG_BITS)}) {i32(tag)})"


def is_small(word: str) -> str:
    return f"(i32.and {address(word)} {i32(1)})"


def kind_of(word: str) -> str:
    return f"(i32.load8_u {address(word)})"


def when(condition: str, *code: str) -> str:
    return f"(if {condition} (then {' '.join(code)}))"
