"""The verdicts on each open document's proofs, kept up to date by a worker."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Final, NamedTuple

from efcore.core.laws import THEOREM
from efcore.core.proofs import Script
from efcore.frontend.analysis.fingerprints import fingerprints
from efcore.frontend.analysis.goals import Modules
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.analysis.proofs import script_of
from efcore.workers.process import Worker, WorkerError
from efcore.workers.proofs import Checked, checked_proofs
from efserver.background.pool import Pool

_PROOF_SECONDS: Final = 30.0
# Counterexamples are slow to find, and most wrong steps are only half typed.
_PAUSE_SECONDS: Final = 0.4


class Judged(NamedTuple):
    """`checked` is None until this text of the proof has been checked once."""

    placed: Placed
    checked: Checked | None


class _Known(NamedTuple):
    """`history` stands for the proof and all those before it, on which its verdict depends."""

    checked: Checked
    history: int
    is_final: bool


@dataclass
class _File:
    """Verdicts are kept by the fingerprint of their own proof, so their spans always fit it."""

    module: Module | None = None
    prints: list[int] = field(default_factory=list)
    known: dict[int, _Known] = field(default_factory=dict)
    task: asyncio.Task[None] | None = None


class Proofs:
    def __init__(self, pool: Pool, on_result: Callable[[str], None]) -> None:
        self._pool = pool
        self._on_result = on_result
        self._files: dict[str, _File] = {}
        self._spare: Worker | None = None  # it has loaded the checker
        self._stopping: set[asyncio.Task[None]] = set()

    def of(self, modules: Modules, module: Module) -> list[Judged]:
        """What is known now. It starts whatever checking an edit has made necessary."""
        if not module.proofs:
            self.close(module.key)
            return []
        file = self._files.setdefault(module.key, _File())
        if file.module is not module:
            file.module = module
            self._update(file, modules, module)
        known = [file.known.get(each) for each in file.prints]
        return [Judged(p, k and k.checked) for p, k in zip(module.proofs, known, strict=True)]

    def close(self, key: str) -> None:
        if file := self._files.pop(key, None):
            self._stop(file)

    def _stop(self, file: _File) -> None:
        if file.task and file.task.cancel():
            self._stopping.add(file.task)
            file.task.add_done_callback(self._stopping.discard)

    def _update(self, file: _File, modules: Modules, module: Module) -> None:
        units = [placed.unit for placed in module.proofs]
        found = fingerprints(modules, module, units)
        # Two copies of a proof may have different verdicts.
        prints = [
            hash((found[unit], units[:index].count(unit))) for index, unit in enumerate(units)
        ]
        if prints != file.prints:
            self._stop(file)
            file.prints = prints
            file.known = {each: file.known[each] for each in prints if each in file.known}
            file.task = asyncio.ensure_future(
                self._check(module.key, file, script_of(modules, module))
            )

    async def _check(self, key: str, file: _File, script: Script) -> None:
        if others := self._stopping - {asyncio.current_task()}:
            await asyncio.wait(others)  # for the worker that they may give back
        await self._pass(key, file, script, counterexamples=False)
        if not all(each.is_final for each in file.known.values()):
            await asyncio.sleep(_PAUSE_SECONDS)
            await self._pass(key, file, script, counterexamples=True)

    async def _pass(self, key: str, file: _File, script: Script, *, counterexamples: bool) -> None:
        pending = list(zip(file.prints, accumulate(file.prints, _chained), strict=True))[::-1]

        def is_wanted(own: int, history: int) -> bool:
            known = file.known.get(own)
            return not known or known.history != history or (counterexamples and not known.is_final)

        def record(checked: Checked) -> None:
            own, history = pending.pop()
            if not is_wanted(own, history):
                return
            if counterexamples and checked.verdict is None:
                checked = file.known[own].checked  # better than no verdict at all
            remarks = checked.verdict.remarks if checked.verdict else []
            is_final = counterexamples or all(each.kind != "wrong" for each in remarks)
            file.known[own] = _Known(checked, history, is_final)
            self._on_result(key)

        script = _abridged(script, [is_wanted(*each) for each in reversed(pending)])
        worker, self._spare = self._spare, None
        try:
            worker = worker if worker and worker.alive else await self._pool.take()
            async for checked in checked_proofs(
                worker, script, _PROOF_SECONDS, counterexamples=counterexamples
            ):
                record(checked)
                if not any(is_wanted(*each) for each in pending):
                    break
        except WorkerError as error:
            while pending:
                record(Checked(None, str(error)))
        finally:
            if worker and (self._spare or worker.spent):
                worker.kill()
            elif worker and worker.alive:
                self._spare = worker


def _abridged(script: Script, wanted: list[bool]) -> Script:
    """A proof that no wanted one cites matters only as a statement that may be suggested."""
    proofs, cited = [], set[str]()
    for proof, is_wanted in zip(reversed(script.proofs), reversed(wanted), strict=True):
        # The theorem proves more than it states: each part of a tuple.
        is_theorem = proof.method is not None and proof.method.text == THEOREM.name
        if is_wanted or is_theorem or proof.name.text in cited:
            steps = [step for chain in proof.chains for step in chain.steps]
            cited.update(reason.name.text for step in steps for reason in step.reasons)
            proofs.append(proof)
        else:
            proofs.append(replace(proof, is_assumption=True, method=None, chains=[]))
    return replace(script, proofs=proofs[::-1])


def _chained(history: int, own: int) -> int:
    return hash((history, own))
