"""One module for each thing that the user gets. Each has a `register(server)`."""

from efserver.features import (
    commands,
    compare,
    configuration,
    diagnostics,
    evaluate,
    hover,
    inlay_hints,
    lifecycle,
    specialize,
    strategy,
    synchronization,
    trace,
)
from efserver.server import EfServer


def register_all(server: EfServer) -> None:
    for feature in (
        commands,
        compare,
        specialize,
        configuration,
        diagnostics,
        evaluate,
        hover,
        inlay_hints,
        lifecycle,
        strategy,
        synchronization,
        trace,
    ):
        feature.register(server)
