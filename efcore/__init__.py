"""Ef: a small lazy language whose evaluators count what they do.

The names in `__all__` are the public API. Everything else may change.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from efcore.api import Message, Result, check, evaluate, strategy_names

__version__ = "0.1.0"
__all__ = ["Message", "Result", "check", "evaluate", "strategy_names"]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that a worker or `ef --version` never pays for the parser.
    if name in __all__:
        from efcore import api

        return getattr(api, name)
    raise AttributeError(f"module 'efcore' has no attribute {name!r}")
