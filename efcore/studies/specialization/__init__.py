"""Specialization: what is left of a program when all is done that can be."""

from typing import Final

SPECIALIZER: Final = "specialize"
"""What a result gives as its strategy."""
