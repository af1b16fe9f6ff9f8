"""The evaluators. They see only the core language.

The hot modules may have been compiled by mypyc. Their source always lies beside the compiled code,
and is used instead if that cannot be loaded or if EF_UNCOMPILED is set.
"""

import os
import sys
from importlib import import_module
from importlib.machinery import SOURCE_SUFFIXES, FileFinder, SourceFileLoader

_PROBE = __name__ + ".interface"


def _use_source() -> None:
    (package,) = __path__
    for folder in (package, *(entry.path for entry in os.scandir(package) if entry.is_dir())):
        sys.path_importer_cache[folder] = FileFinder(folder, (SourceFileLoader, SOURCE_SUFFIXES))


def is_compiled() -> bool:
    return not (import_module(_PROBE).__file__ or "").endswith(".py")


def describe_build() -> str:
    python = "Python {}.{}.{}".format(*sys.version_info)
    return f"evaluators compiled with mypyc, {python}" if is_compiled() else f"uncompiled, {python}"


if os.environ.get("EF_UNCOMPILED"):
    _use_source()
else:
    try:
        import_module(_PROBE)
    except ImportError:
        _use_source()
