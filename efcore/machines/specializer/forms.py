"""What a cell is to be in the residual."""

from dataclasses import field

from efcore.core.records import record
from efcore.machines.specializer.cells import Cell, Scope
from efcore.machines.specializer.engine import Stop
from efcore.machines.specializer.patterns import Pattern


@record
class Definition:
    """A function of the residual: all the calls that fit its pattern."""

    pattern: Pattern
    body: Cell
    is_recursive: bool
    stop: Stop | None = None


@record
class Form:
    parts: list[Cell]


@record
class Same(Form):
    """Its only part."""


@record
class Outside(Form):
    """Something that the program has already."""

    reference: object


@record
class Plain(Form):
    """The value as it stands, of its parts."""

    value: Cell


@record
class Called(Form):
    """It has a part for each parameter, though only those that are used get a form."""

    definition: Definition


@record
class Branch:
    scope: Scope
    variables: dict[int, Cell] = field(default_factory=dict)  # by position


@record
class Opened(Form):
    """A lambda, of its body; or a `case`, of its subject and then each of its bodies."""

    value: Cell
    branches: list[Branch]


@record
class Plan:
    root: Cell
    forms: dict[Cell, Form] = field(default_factory=dict)
    definitions: dict[Definition, None] = field(default_factory=dict)
    stops: dict[Stop, None] = field(default_factory=dict)
