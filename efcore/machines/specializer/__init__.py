"""An online partial evaluator, behind both `ef specialize` and the `specialize` annotation."""

from typing import Final

DEFAULT_UNFOLDING: Final = 100
