"""How quickly the server answers, in a file of 2,000 lines and in one of 20,000."""

import asyncio
from collections.abc import Iterator
from contextlib import suppress
from statistics import median

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from client import URI, Client, connected, target, timed
from measuring import Row, milliseconds

_SAMPLES = 15
_TARGETS = {
    "Opening the file to its diagnostics (once)": None,
    "An edit to diagnostics": 150,
    "An edit to a cheap query's new value": 500,
    "Hover": 30,
    "Completion": 30,
    "Hover, every worker busy": 30,
    "Completion, every worker busy": 30,
    "An edit to a cheap query's new value, every worker busy": 500,
    "Cancel to the next request's result": 200,
}
_LONGEST_WAIT = 500
_OPENINGS = 5
_BLOCK = """\
-- Walks a list, in block {n}.
walk{n} [] total = total
walk{n} (x:xs) total
  | even x = walk{n} xs (total + step{n} x)
  | otherwise = walk{n} xs total
step{n} x = let y = x * {n} in y + offset
  where offset = length [k | k <- [1 .. x], odd k]

walk{n} [1 .. 9] {n}

"""
_SPIN = "spin n = if n < 0 then 0 else spin (n + 1)\n"


def rows() -> Iterator[Row]:
    small, large = (asyncio.run(_measure(lines)) for lines in (2_000, 20_000))
    for work, allowed in _TARGETS.items():
        measured = f"{small[work]:.0f} ms; {large[work]:.0f} ms at 20,000 lines"
        # Below a few milliseconds a ratio is only noise.
        met = small[work] < (allowed or float("inf")) and large[work] <= 12 * max(small[work], 3)
        yield Row(work, measured, f"{allowed} ms; linear" if allowed else "linear", met)
    waits = [asyncio.run(_while_opening(20_000)) for _ in range(_OPENINGS)]
    usual, longest = (milliseconds([pick(each) for each in waits]) for pick in (median, max))
    work = "A hover in a small file while 20,000 lines are opened"
    measured = f"usually {usual:.0f} ms, at most {longest:.0f} ms"
    yield Row(work, measured, f"at most {_LONGEST_WAIT} ms", longest < _LONGEST_WAIT)


async def _while_opening(lines: int) -> list[float]:
    async with connected() as client:
        small = types.TextDocumentItem("untitled:small", "ef", 1, "double x = x + x")
        client.lsp.text_document_did_open(types.DidOpenTextDocumentParams(small))
        hover = types.HoverParams(types.TextDocumentIdentifier(small.uri), types.Position(0, 0))
        await asyncio.sleep(2)
        opening = asyncio.ensure_future(_open(client, lines))
        waits = []
        while not opening.done():
            waits.append(await timed(client.lsp.text_document_hover_async(hover)))
            await asyncio.sleep(0.01)
        await opening
    return waits


async def _open(client: Client, lines: int) -> None:
    """With what an editor asks as soon as it has opened a file."""
    client.write(_source(lines, 0))
    document, lsp = types.TextDocumentIdentifier(URI), client.lsp
    await asyncio.gather(
        lsp.text_document_semantic_tokens_full_async(types.SemanticTokensParams(document)),
        lsp.text_document_document_symbol_async(types.DocumentSymbolParams(document)),
        lsp.text_document_folding_range_async(types.FoldingRangeParams(document)),
        lsp.text_document_code_lens_async(types.CodeLensParams(document)),
    )
    await client.diagnostics()


def _source(lines: int, number: int, loops: int = 0) -> str:
    blocks = "".join(_BLOCK.format(n=n) for n in range(lines // 10))
    return f"edited = {number}\nedited + 1\n{blocks}{_SPIN}" + "".join(
        f"spin {n}\n" for n in range(loops)
    )


async def _measure(lines: int) -> dict[str, float]:
    async with connected(background={"timeout": 600}) as client:
        await asyncio.sleep(0.5)
        client.write(_source(lines, 0))
        times = [[await timed(client.diagnostics())]]
        await client.until(lambda: client.pending == 0)
        while not (await client.request("ef/profile", target(0)))["complete"]:
            await asyncio.sleep(0.5)
        times += await _edits(client, lines, loops=0)
        times += await _requests(client, lines)
        client.write(_source(lines, 0, loops=8))
        await asyncio.sleep(3)
        times += await _requests(client, lines)
        times += (await _edits(client, lines, loops=8))[1:]
        client.write(_source(lines, 0) + "f _ = 1\nmain _ = spin 0")
        await client.until(lambda: client.pending == 0)
        times.append([await _cancel(client, lines, f"slow{n}") for n in range(7)])
    return dict(zip(_TARGETS, map(milliseconds, times), strict=True))


async def _edits(client: Client, lines: int, loops: int) -> list[list[float]]:
    to_diagnostics, to_value = [], []
    for number in range(1, _SAMPLES + 1):
        text = _source(lines, 1000 * number + loops, loops)
        client.write(text)
        to_diagnostics.append(await timed(client.diagnostics()))
        to_value.append(to_diagnostics[-1] + await timed(_hint(client, 1000 * number + loops + 1)))
        await asyncio.sleep(0.2)
    return [to_diagnostics, to_value]


async def _hint(client: Client, value: int) -> None:
    top = types.Range(types.Position(0, 0), types.Position(40, 0))
    params = types.InlayHintParams(types.TextDocumentIdentifier(URI), top)
    while f"⇒ {value} " not in str(await client.lsp.text_document_inlay_hint_async(params)):
        await asyncio.sleep(0.005)


async def _requests(client: Client, lines: int) -> list[list[float]]:
    document = types.TextDocumentIdentifier(URI)
    # In a recursive call, and then after its first letter, where hundreds of names fit.
    calls = [types.Position(5 + 10 * (n * lines // 10 // _SAMPLES), 14) for n in range(_SAMPLES)]
    hover, complete = (
        client.lsp.text_document_hover_async,
        client.lsp.text_document_completion_async,
    )
    return [
        [await timed(hover(types.HoverParams(document, place))) for place in calls],
        [await timed(complete(types.CompletionParams(document, place))) for place in calls],
    ]


async def _cancel(client: Client, lines: int, name: str) -> float:
    line = lines + 4
    call = {"start": {"line": line, "character": 9}, "end": {"line": line, "character": 15}}
    slow = asyncio.ensure_future(client.request("ef/evaluate", target(0, range=call), msg_id=name))
    await asyncio.sleep(0.4)
    assert not slow.done(), slow.result()

    async def cancel_and_evaluate() -> None:
        client.lsp.protocol.notify(types.CANCEL_REQUEST, types.CancelParams(name))
        with suppress(JsonRpcException):
            await slow
        await client.request("ef/evaluate", target(1))

    return await timed(cancel_and_evaluate())
