"""One module for each thing that the user gets. Each has a `register(server)`."""

import pkgutil
from importlib import import_module

from efserver.server import EfServer


def register_all(server: EfServer) -> None:
    for feature in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{feature.name}").register(server)
