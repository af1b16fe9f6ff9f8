"""The `ef-lsp` command."""

import argparse
import asyncio
import logging
from typing import NoReturn

from efcore import __version__
from efcore.workers.streams import take_standard_streams


def main() -> NoReturn:
    parser = argparse.ArgumentParser(
        prog="ef-lsp", description="The language server for Ef. An editor starts it."
    )
    parser.add_argument(
        "--stdio", action="store_true", help="use standard I/O (the only transport)"
    )
    parser.add_argument("--clientProcessId", type=int, metavar="PID", help="exit when PID does")
    parser.add_argument("--version", action="version", version=f"ef-lsp {__version__}")
    arguments = parser.parse_args()

    incoming, outgoing = take_standard_streams()

    from efserver.features import register_all
    from efserver.server import EfServer
    from efserver.wire.lifetime import exit_with
    from efserver.wire.protocol import is_worth_logging

    log = logging.StreamHandler()
    log.addFilter(is_worth_logging)
    logging.basicConfig(level=logging.WARNING, format="%(name)s: %(message)s", handlers=[log])

    server = EfServer()
    register_all(server)
    if arguments.clientProcessId:
        exit_with(arguments.clientProcessId)
    asyncio.run(server.serve(incoming, outgoing))


if __name__ == "__main__":
    main()
