"""Long work as a generator, which yields wherever its caller may attend to something else."""

from collections.abc import Generator
from typing import TypeVar

T = TypeVar("T")

Steps = Generator[None, None, T]
