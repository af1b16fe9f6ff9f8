"""Compiles the evaluators with mypyc where a C compiler works. The rest is in pyproject.toml."""

import os
import sys
from typing import Any

from setuptools import setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

COMPILED = [
    "efcore/machines/interface.py",
    "efcore/machines/operations.py",
    "efcore/machines/profiler.py",
    "efcore/machines/calculus/machine.py",
    "efcore/machines/calculus/parallel.py",
    "efcore/machines/calculus/rules.py",
    "efcore/machines/closures/heap.py",
    "efcore/machines/sestoft/machine.py",
    "efcore/machines/graph/complete.py",
    "efcore/machines/graph/copying.py",
    "efcore/machines/graph/floating.py",
    "efcore/machines/graph/hnf.py",
    "efcore/machines/graph/machine.py",
    "efcore/machines/graph/nodes.py",
    "efcore/machines/graph/optimal.py",
    "efcore/machines/native/heap.py",
    "efcore/machines/native/host.py",
    "efcore/machines/native/machine.py",
    "efcore/machines/native/words.py",
    "efcore/machines/specializer/cells.py",
    "efcore/machines/specializer/evaluator.py",
    "efcore/machines/specializer/patterns.py",
    "efcore/machines/specializer/shapes.py",
]


class BuildIfPossible(build_ext):
    """Builds every extension or none, since they only work together."""

    def build_extensions(self) -> None:
        # Some Pythons would record their own folder in every extension.
        if linker := getattr(self.compiler, "linker_so", None):
            linker[:] = [word for word in linker if not word.startswith("-Wl,-rpath,")]
        super().build_extensions()

    def run(self) -> None:
        try:
            super().run()
        except (BaseError, CCompilerError, OSError) as error:
            print(f"warning: Ef will run uncompiled, and slower: {error}", file=sys.stderr)
            for built in self.get_outputs():
                if os.path.exists(built):
                    os.remove(built)
            self.extensions = []


def extensions() -> list[Any]:
    # Compiled code beside the source would hide every later edit.
    if os.environ.get("EF_UNCOMPILED") or "editable_wheel" in sys.argv:
        return []
    from mypyc.build import mypycify

    flags = ["--config-file=", "--follow-imports=silent", "--cache-dir=" + os.devnull]
    return mypycify(
        [*flags, *COMPILED],
        group_name="efcore.machines.compiled",
        strip_asserts=True,
        debug_level="0",
        opt_level=os.environ.get("MYPYC_OPT_LEVEL", "3"),
    )


setup(ext_modules=extensions(), cmdclass={"build_ext": BuildIfPossible})
