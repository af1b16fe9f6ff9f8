"""The parent's handle on one worker."""

import asyncio
import logging
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from typing import Self, TypeVar, cast

from efcore.evaluation.results import Progress
from efcore.workers.messages import HEADER_BYTES, Job, Reply, encode
from efcore.workers.wasmtime_path import find_wasmtime

T = TypeVar("T")

# Isolated, and told where this package is, so that nothing in the user's folder is ever imported.
_LAUNCH = (
    "import sys; sys.path.insert(0, sys.argv[1]);"
    "from efcore.workers.main import main; main(sys.argv[2])"
)
_PACKAGE_PARENT = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))

# Killing a process that has just died may reap it before asyncio does. asyncio then warns that it
# has lost the exit status, which nothing here needs.
logging.getLogger("asyncio").addFilter(
    lambda record: not str(record.msg).startswith(("Unknown child process", "child process pid"))
)


class WorkerError(Exception):
    """The job has no result, because its worker died or failed."""


class Worker:
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        self._process = process
        self.spent = False
        self._killed = False

    @classmethod
    async def start(cls) -> Self:
        try:
            process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-I", "-S", "-c", _LAUNCH, _PACKAGE_PARENT, find_wasmtime()),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise WorkerError(f"could not start a worker process: {error}") from error
        return cls(process)

    @property
    def alive(self) -> bool:
        return not self._killed and self._process.returncode is None

    async def run(self, job: Job[T], progress: Progress | None = None) -> T:
        """Cancelling this kills the worker."""
        try:
            reply = await self._exchange(job, progress)
        except (asyncio.IncompleteReadError, ConnectionError) as error:
            self.kill()
            raise WorkerError("the worker process ended before it finished") from error
        except BaseException:
            self.kill()
            raise
        self.spent = reply.spent
        if reply.kind == "failed":
            raise WorkerError(str(reply.content))
        return cast(T, reply.content)

    def kill(self) -> None:
        if self.alive:
            self._killed = True
            with suppress(ProcessLookupError):
                self._process.kill()

    async def close(self) -> None:
        self.kill()
        await self._process.wait()

    async def _exchange(self, job: Job[object], progress: Progress | None) -> Reply:
        outgoing, incoming = self._process.stdin, self._process.stdout
        assert outgoing is not None
        assert incoming is not None
        outgoing.write(encode(job))
        await outgoing.drain()
        while True:
            size = int.from_bytes(await incoming.readexactly(HEADER_BYTES))
            reply: Reply = pickle.loads(await incoming.readexactly(size))
            if reply.kind != "progress":
                return reply
            if progress is not None:
                progress(cast(dict[str, float], reply.content))
