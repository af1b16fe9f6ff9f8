"""The worker process: runs the jobs that it is sent, and ends when its parent does."""

import gc
import os
import pickle
import queue
import sys
import threading
from typing import BinaryIO, Final

from efcore.evaluation.resident import resident_bytes
from efcore.workers import jobs  # noqa: F401  (loaded while the worker is still idle)
from efcore.workers.messages import HEADER_BYTES, Context, Reply, encode
from efcore.workers.streams import take_standard_streams
from efcore.workers.wasmtime_path import import_wasmtime_from

_BLOATED_BYTES: Final = 150_000_000


def main(wasmtime_folder: str) -> None:
    if wasmtime_folder:
        import_wasmtime_from(wasmtime_folder)
    incoming, outgoing = take_standard_streams()
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, inbox), daemon=True).start()

    def send(reply: Reply) -> None:
        outgoing.write(encode(reply))
        outgoing.flush()

    context = Context(lambda counts: send(Reply("progress", counts)))
    gc.freeze()
    gc.disable()
    try:
        while True:
            send(_answer(inbox.get(), context))
    except (KeyboardInterrupt, OSError):
        os._exit(1)


def _answer(message: bytes, context: Context) -> Reply:
    try:
        result = pickle.loads(message).run(context)
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        return Reply("failed", f"internal error: {type(error).__name__}: {error}", spent=True)
    return Reply("done", result, resident_bytes() > _BLOATED_BYTES or context.spent)


def _listen(incoming: BinaryIO, inbox: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent dies, on every platform, even while a job is running."""
    while header := incoming.read(HEADER_BYTES):
        inbox.put(incoming.read(int.from_bytes(header)))
    os._exit(0)
