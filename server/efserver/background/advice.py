"""Looks, at idle priority, for a strategy that makes a slow query far cheaper."""

from typing import Final

from efcore.evaluation.results import Outcome
from efcore.evaluation.wording import show_seconds
from efcore.machines.strategies import Strategy, parse_strategy
from efcore.workers.jobs import Evaluate, Politely
from efserver.background.board import Advice, Work
from efserver.background.pool import Lane, Pool

_CANDIDATES: Final = [
    parse_strategy(name) for name in ("lazy", "complete", "full", "optimal", "hnf")
]
_GAIN: Final = 10
_SLOW_BETAS: Final = 100_000
_SLOW_SECONDS: Final = 0.25


def is_slow(outcome: Outcome) -> bool:
    stats = outcome.stats
    costly = stats["beta"] >= _SLOW_BETAS or stats["seconds"] >= _SLOW_SECONDS
    return outcome.status == "limit" or (outcome.status == "value" and costly)


async def find_advice(pool: Pool, lane: Lane, work: Work, current: Outcome) -> Advice | None:
    """Of those that take few enough betas, the first that is also quicker, else the quickest."""

    async def trial(strategy: Strategy) -> Outcome:
        limits = work.key.limits
        return await pool.run(
            lane, lambda: Politely(Evaluate(work.goal().program, strategy, limits)), work.priority
        )

    found = []
    for strategy in _CANDIDATES:
        if strategy == work.key.strategy:
            continue
        outcome = await trial(strategy)
        if (
            outcome.status == "value"
            and _GAIN * max(1, outcome.stats["beta"]) <= current.stats["beta"]
        ):
            found.append(Advice(strategy, outcome))
            if outcome.stats["seconds"] < current.stats["seconds"]:
                break
    return min(found, key=lambda advice: advice.outcome.stats["seconds"], default=None)


def advice_text(advice: Advice, strategy: Strategy, current: Outcome) -> str:
    theirs, ours = advice.outcome.stats, current.stats
    more = "more than " * (current.status == "limit")
    gain = ours["beta"] // max(1, theirs["beta"])
    return (
        f"`{advice.strategy}` takes {more}{gain:,} times fewer betas: {theirs['beta']:,} in "
        f"{show_seconds(theirs['seconds'])}, where `{strategy}` takes {more}{ours['beta']:,} in "
        f"{show_seconds(ours['seconds'])}"
    )
