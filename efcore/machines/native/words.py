"""The layout of memory. The WAT files use these names too, and get their values from here.

A word has 64 bits, and its lowest three say what it is:

| Bits | Word                                                                            |
|------|---------------------------------------------------------------------------------|
| xx1  | A small integer                                                                 |
| 010  | An atom, by its number                                                          |
| 110  | A character                                                                     |
| 000  | The address of an object                                                        |
| 100  | The header of an object or a frame: a kind in 8 bits, a number in 24, a half of 32 |

So the collector can read the stack and the heap with no description of either.
"""

from typing import Final

from efcore.core.limits import MAX_INTEGER_BITS
from efcore.machines import operations
from efcore.machines.graph import scopes

WORD: Final = 8
TAG_BITS: Final = 7
ATOM_TAG: Final = 2
CHARACTER_TAG: Final = 6
HEADER_TAG: Final = 4
NOTHING: Final = 1  # fills a place that must keep nothing alive
SMALLEST: Final = -(1 << 62)
LARGEST: Final = (1 << 62) - 1
MOST_DIGITS: Final = MAX_INTEGER_BITS // 32 - 1

# Kind                   Number                Half          Then
FRAME: Final = 4  #      label                 centre        variables
UPDATE: Final = 12  #                          the thunk
DATA: Final = 20  #      constructor           size          fields
FUNCTION: Final = 28  #  label                 centre        variables
PARTIAL: Final = 36  #   arguments given       centre        the function, arguments
DOUBLE: Final = 44  #                          2             the number
LARGE: Final = 52  #     1 if negative         size          32-bit digits, the lowest first
TEXT: Final = 60  #                            size          32-bit characters
THUNK: Final = 68  #     label                 centre        variables, or one spare word
HOLE: Final = 76  #      label                               a spare word
JOINED: Final = 84  #    label                 the hole that will have its value
INDIRECT: Final = 92  #                                      the value
MOVED: Final = 100  #                          the new address

# The first atoms
FALSE: Final = 0 << 3 | ATOM_TAG
TRUE: Final = 1 << 3 | ATOM_TAG
NO_MATCH: Final = 2 << 3 | ATOM_TAG

# Registers, while no page of code is running
LABEL: Final = 0
VALUE: Final = 8
OPERAND: Final = 16
CALLER: Final = 24
OPERATION: Final = 32
HEAP_POINTER: Final = 40
STACK_POINTER: Final = 48
FUEL: Final = 56
GRANTED: Final = 64  # the steps taken, plus the fuel that is left
STATUS: Final = 72
# The heap grows up from its base, and the stack down from the top
BASE: Final = 80
TOP: Final = 88
SLACK: Final = 96  # the most that code uses between two checks
LEAST_ROOM: Final = 104
ROOM_FACTOR: Final = 112
WANTED: Final = 120
HANDLES_END: Final = 128
ANSWER: Final = 136  # where the host's answer goes, or has gone
KEY: Final = 144  # two words
SPARE_ANSWER: Final = 160  # four words
SCRATCH: Final = 192  # two words

# Regions. Pages that are never touched take no memory.
FIRST_COUNTER: Final = 256  # in every centre. The one at 0 is for work that has none
LARGEST_CENTRE: Final = 4 << 20
ANSWERS: Final = LARGEST_CENTRE
ANSWER_BITS: Final = 14
SPILLS: Final = 9 << 19  # variables for which there is no register
HANDLES: Final = 5 << 20
LABELS: Final = 13 << 20
STATICS: Final = 45 << 20

# What is known of each label, in 32-bit fields
LABEL_BYTES: Final = 32
SIZE_FIELD: Final = 0  # of its closure's variables, in bytes
ARITY_FIELD: Final = 4
OWNER_FIELD: Final = 8
# By the arguments given: counters of partial applications, or for a primitive the copies to charge
COUNTERS_FIELD: Final = 12
PENDING_FIELD: Final = 16  # the counter of the work that its frame has yet to record; or 0
PAGE_FIELD: Final = 20
TESTS_FIELD: Final = 24  # if it is a `case` that waits, its operation
ACCOUNT_FIELD: Final = 28  # and its account, beyond its centre

# Whose code it is, and so what its centre is
OWN: Final = scopes.OWN  # it has none
FOREIGN: Final = scopes.FOREIGN  # the counters of the expression that it works for
BUILT_IN: Final = scopes.BUILT_IN  # the account of the application or operation that it does

# The account of an application. That of an operation has only the first.
DELTAS: Final = 0
RUNS: Final = 8  # of betas, from this application to the last of its call
COPIES: Final = 16
ACCOUNT_BYTES: Final = 24

# Labels that every page has
HALT: Final = 0
RETURN: Final = 1
ENTER: Final = 2
FORCE: Final = 3
APPLY: Final = 4
SHARED_LABELS: Final = 5

# Why code has stopped
FINISHED: Final = 0
PAUSED: Final = 1
ELSEWHERE: Final = 2
OPERATING: Final = 3
SELECTING: Final = 4
FAILED: Final = 5
BLACK_HOLE: Final = 6
NOT_A_FUNCTION: Final = 7
ANSWERED: Final = 8

# An answer of the host's: two keys, the operation, one of these, and a word
GIVE: Final = 0
TAKE_FIELD: Final = 1
EXPAND: Final = 2  # the word is a label, and in its high half the steps that this takes
RENAME: Final = 3  # the word is the header that a copy of the value gets
ANSWER_BYTES: Final = 32
OPERATION_FIELD: Final = 16
ACTION_FIELD: Final = 20
RESULT_FIELD: Final = 24

# What the run-time system may do for an operation by itself. These are its lowest 8 bits.
ADD: Final = operations.ADD
SUBTRACT: Final = operations.SUBTRACT
MULTIPLY: Final = operations.MULTIPLY
DIVIDE: Final = operations.DIVIDE
MODULO: Final = operations.MODULO
EQUAL: Final = operations.EQUAL
UNEQUAL: Final = operations.UNEQUAL
LESS: Final = operations.LESS
AT_MOST: Final = operations.AT_MOST
GREATER: Final = operations.GREATER
AT_LEAST: Final = operations.AT_LEAST
FRACTION: Final = 11
NEGATE: Final = 12
SQUARE_ROOT: Final = 13
TO_DOUBLE: Final = 14
TRUNCATE: Final = 15
ROUND: Final = 16
FLOOR: Final = 17
CEILING: Final = 18
SUCCESSOR: Final = 19
PREDECESSOR: Final = 20
POSITION: Final = 21
TEXT_BEFORE: Final = 22
TEXT_LENGTH: Final = 23
TEXT_AT: Final = 24
BY_SORT: Final = 25  # the answer is the same for all characters, and all like numbers of one sign
SMALL_TESTS: Final = 26  # a `case` that tests for no large number
ASK: Final = 27


def header(kind: int, number: int = 0, half: int = 0) -> int:
    return half << 32 | number << 8 | kind


def small(number: int) -> int:
    return number << 1 | 1


def parts_of(word: int) -> tuple[int, int, int]:
    """A header's kind, number and half."""
    return word & 0xFF, word >> 8 & 0xFFFFFF, word >> 32 & 0xFFFFFFFF
