"""The server's share of showing a trace. The extension's benchmark times the whole."""

import asyncio
from collections.abc import Iterator

import psutil

from client import connected, target, timed
from measuring import Row, milliseconds

_SOURCE = "foldr (+) 0 [1 ..]\nspin 0\nspin n = if n < 0 then 0 else spin (n + 1)"


def rows() -> Iterator[Row]:
    yield from asyncio.run(_measure())


async def _measure() -> list[Row]:
    async with connected(background={"maxSteps": 10}, strategyAdvice=False) as client:
        client.write(_SOURCE)
        opening, jumping = [], []
        for _ in range(5):
            await asyncio.sleep(0.5)
            request = asyncio.ensure_future(client.request("ef/trace", target(0, count=1)))
            opening.append(await timed(request))
            trace = request.result()["id"]
            jumping.append(
                await timed(client.request("ef/traceFrames", {"id": trace, "step": 100_000}))
            )

        async def walk(move: str, start: int, unit: str = "reduction") -> list[float]:
            times = []
            for _ in range(48):
                counted = "equation" if unit == "equation" else "step"
                asked = {"id": trace, counted: start, "move": move, "unit": unit}
                times.append(
                    await timed(
                        reply := asyncio.ensure_future(client.request("ef/traceFrames", asked))
                    )
                )
                (frame,) = reply.result()["frames"]
                start = frame["equation"]["number"] if unit == "equation" else frame["step"]
                assert len(frame["nodes"]) == 150
            return times

        forward, back = await walk("next", 100_000), await walk("previous", 100_000)
        far_equation = {"id": trace, "unit": "equation", "equation": 1000}
        deriving = [await timed(client.request("ef/traceFrames", far_equation))]
        by_equation = await walk("next", 1000, "equation")
        endless = (await client.request("ef/trace", target(1, count=1)))["id"]
        far = await client.request("ef/traceFrames", {"id": endless, "step": 5_000_000})
        (server,) = psutil.Process().children()
        largest = max(each.memory_info().rss for each in server.children()) / 1e6
    return [
        _row("The first frame of an endless run", opening, 1000),
        _row("A step forward at 150 nodes", forward, 100),
        _row("A step back at 150 nodes, from step 100,000", back, 100),
        _row("A jump to step 100,000", jumping, 2000),
        _row("An equation forward at 150 nodes", by_equation, 100),
        _row("A jump to equation 1,000", deriving, 2000),
        Row(
            f"The largest worker after step {far['frames'][0]['step']:,} of a loop",
            f"{largest:.0f} MB",
            "100 MB",
            largest < 100,
        ),
    ]


def _row(work: str, samples: list[float], allowed: int) -> Row:
    median = milliseconds(samples)
    measured = f"{median:.0f} ms (slowest {1000 * max(samples):.0f} ms)"
    return Row(work, measured, f"{allowed} ms", median < allowed)
