"""Worker processes, and the lanes that keep slow work from holding up quick work."""

import asyncio
import heapq
import itertools
from collections.abc import Callable
from typing import Final, TypeVar

from efcore.evaluation.results import Progress
from efcore.workers.messages import Job
from efcore.workers.process import Worker, WorkerError

T = TypeVar("T")
Priority = tuple[int, ...]

_IDLE_WORKERS: Final = 3


class Lane:
    """Admits `width` jobs at a time, lowest priority first. A `brief` lane's are never killed."""

    def __init__(self, width: int, *, brief: bool = False) -> None:
        self.brief = brief
        self._free = width
        self._waiting: list[tuple[Priority, int, asyncio.Future[None]]] = []
        self._tickets = itertools.count()

    async def enter(self, priority: Priority) -> None:
        if self._free:
            self._free -= 1
            return
        turn = asyncio.get_running_loop().create_future()
        heapq.heappush(self._waiting, (priority, next(self._tickets), turn))
        try:
            await turn
        except asyncio.CancelledError:
            if not turn.cancelled():
                self.leave()
            raise

    def leave(self) -> None:
        while self._waiting:
            turn = heapq.heappop(self._waiting)[2]
            if not turn.cancelled():
                turn.set_result(None)
                return
        self._free += 1


class Pool:
    """Keeps a worker started in advance, so that a job never waits for Python to load."""

    def __init__(self) -> None:
        self._idle: list[asyncio.Future[Worker]] = []

    async def run(
        self,
        lane: Lane,
        make_job: Callable[[], Job[T]],
        priority: Priority = (),
        progress: Progress | None = None,
        deadline: float | None = None,
    ) -> T:
        """Cancelling this kills the worker, as does silence for `deadline`. Raises WorkerError."""
        await lane.enter(priority)
        task = asyncio.ensure_future(self._run(make_job, progress, deadline))
        task.add_done_callback(lambda _: lane.leave())
        task.add_done_callback(lambda done: done.cancelled() or done.exception())
        return await (asyncio.shield(task) if lane.brief else task)

    def warm_up(self) -> None:
        if not self._idle:
            self._idle.append(asyncio.ensure_future(Worker.start()))

    async def take(self) -> Worker:
        """A worker that is then the caller's own."""
        while True:
            self.warm_up()
            starting = self._idle.pop()
            self.warm_up()
            try:
                worker = await asyncio.shield(starting)
            except asyncio.CancelledError:
                self._idle.append(starting)
                raise
            if worker.alive:
                return worker
            await asyncio.sleep(0)

    async def _run(
        self, make_job: Callable[[], Job[T]], progress: Progress | None, deadline: float | None
    ) -> T:
        job = make_job()
        worker = await self.take()

        def heard(counts: dict[str, float]) -> None:
            # On a busy machine a job takes long, but it does not fall silent.
            if deadline is not None and not silence.expired():
                silence.reschedule(asyncio.get_running_loop().time() + deadline)
            if progress is not None:
                progress(counts)

        try:
            async with asyncio.timeout(deadline) as silence:
                return await worker.run(job, heard)
        except TimeoutError:
            raise WorkerError("the worker process stopped responding") from None
        finally:
            self._give_back(worker)

    def _give_back(self, worker: Worker) -> None:
        if worker.spent or not worker.alive or len(self._idle) >= _IDLE_WORKERS:
            worker.kill()
            return
        ready = asyncio.get_running_loop().create_future()
        ready.set_result(worker)
        self._idle.append(ready)


def deadline_for(timeout: float | None) -> float | None:
    """How long a worker may be silent, when it should have reported or stopped by itself."""
    return None if timeout is None else 2 * timeout + 20
