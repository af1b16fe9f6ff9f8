"""Checks a script in a worker, one proof at a time, so that a slow one loses no earlier verdict."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from dataclasses import dataclass
from typing import Final, NamedTuple, TypeVar

from efcore.core.proofs import Script
from efcore.evaluation.wording import counted, show_seconds
from efcore.studies.proofs.verdicts import Verdict
from efcore.workers.messages import Context, Job
from efcore.workers.process import Worker, WorkerError

T = TypeVar("T")

# A worker that has loaded the checker is worth waiting for, though its answer is not wanted.
_GRACE_SECONDS: Final = 0.08


class Checked(NamedTuple):
    """Without a `verdict`, `problem` says why there is none."""

    verdict: Verdict | None
    problem: str = ""

    @property
    def status(self) -> str:
        return self.verdict.status if self.verdict else "unchecked"

    @property
    def passes(self) -> bool:
        return self.status in ("proved", "assumed")

    @property
    def summary(self) -> str:
        if self.verdict is None:
            return f"not checked: {self.problem}"
        text: str = self.verdict.status
        if text != "proved":
            return text
        text += f" in {counted(self.verdict.steps, 'step')}"
        return text + f"; rests on {', '.join(self.verdict.rests_on)}" * bool(self.verdict.rests_on)


@dataclass
class BeginChecking(Job[None]):
    script: Script
    counterexamples: bool

    def run(self, context: Context) -> None:
        # Here, since only the worker needs the checker.
        from efcore.studies.proofs.check import check_proofs

        context.kept["verdicts"] = check_proofs(self.script, counterexamples=self.counterexamples)


class NextVerdict(Job[Verdict]):
    def run(self, context: Context) -> Verdict:
        verdicts = context.kept["verdicts"]
        assert isinstance(verdicts, Iterator)
        verdict: Verdict = next(verdicts)
        return verdict


async def checked_proofs(
    worker: Worker, script: Script, timeout: float | None, *, counterexamples: bool
) -> AsyncIterator[Checked]:
    """One for each proof, which has `timeout` seconds. Cancelling may kill the worker."""
    problem = ""
    for proof in script.proofs:
        if problem:
            yield Checked(None, problem)
            continue
        try:
            if proof is script.proofs[0]:
                await _answer(worker, BeginChecking(script, counterexamples), None)
            checked = Checked(await _answer(worker, NextVerdict(), timeout))
        except TimeoutError:
            checked = Checked(None, f"time limit of {show_seconds(timeout or 0)} reached")
        except WorkerError as error:
            checked = Checked(None, str(error))
        if checked.verdict is None:
            problem = f"checking stopped at `{proof.name.text}`"
        yield checked


async def _answer(worker: Worker, job: Job[T], timeout: float | None) -> T:
    reply = asyncio.ensure_future(worker.run(job))
    reply.add_done_callback(lambda done: done.cancelled() or done.exception())
    try:
        return await asyncio.wait_for(asyncio.shield(reply), timeout)
    except asyncio.CancelledError:
        await asyncio.wait([reply], timeout=_GRACE_SECONDS)
        raise
    finally:
        if not reply.done():
            worker.kill()
