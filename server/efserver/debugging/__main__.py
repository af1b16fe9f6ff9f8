"""The `ef-dap` command."""

import argparse
import os
from typing import NoReturn

from efcore import __version__
from efcore.workers.streams import take_standard_streams


def main() -> NoReturn:
    parser = argparse.ArgumentParser(
        prog="ef-dap",
        description="The debug adapter for Ef, on standard input and output. An editor starts it.",
    )
    parser.add_argument(
        "--stdio", action="store_true", help="use standard I/O (the only transport)"
    )
    parser.add_argument("--version", action="version", version=f"ef-dap {__version__}")
    parser.parse_args()

    incoming, outgoing = take_standard_streams()

    from efserver.debugging.adapter import Adapter
    from efserver.debugging.channel import Channel

    try:
        Adapter(Channel(incoming, outgoing)).serve()
    except (KeyboardInterrupt, BrokenPipeError):
        os._exit(1)
    # Freeing a large heap, object by object, would take seconds.
    os._exit(0)


if __name__ == "__main__":
    main()
