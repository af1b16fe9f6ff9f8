"""The library, which is written in Ef."""

import os

PRELUDE = os.path.normcase(os.path.realpath(os.path.join(os.path.dirname(__file__), "Prelude.ef")))
