"""How soon an edit in the sample of proofs has its verdict."""

import asyncio
from collections.abc import Iterator

from lsprotocol import types

from client import URI, Client, connected, timed
from efcore.frontend.analysis.proofs import script_of
from efcore.frontend.loading.session import Session
from efcore.studies.proofs.check import check_proofs
from measuring import ROOT, Row, milliseconds

_SAMPLES = 15
_ALLOWED_MS = 200
_SAMPLE = ROOT / "samples" / "07-proofs.ef"


def rows() -> Iterator[Row]:
    session = Session(str(_SAMPLE))
    verdicts = list(check_proofs(script_of(session.modules, session.module)))
    last = max(index for index, each in enumerate(verdicts) if each.status == "proved")
    marks = sum(each.status == "proved" for each in verdicts)
    edited = session.module.proofs[last].offset + len("proof")
    figures = {
        "An edit in the sample's last proof, to its verdict": asyncio.run(
            _edits(session.module.text, edited, marks)
        ),
        "The sample's slowest step": 1000 * max(each.seconds for each in verdicts),
    }
    for work, taken in figures.items():
        yield Row(work, f"{taken:.0f} ms", f"{_ALLOWED_MS} ms", taken < _ALLOWED_MS)


async def _edits(text: str, offset: int, marks: int) -> float:
    async with connected() as client:
        times = []
        for spaces in range(_SAMPLES + 1):
            client.write(text[:offset] + " " * spaces + text[offset:])
            times.append(await timed(_marked(client, marks)))
            await asyncio.sleep(0.2)
    return milliseconds(times[1:])


async def _marked(client: Client, marks: int) -> None:
    whole = types.Range(types.Position(0, 0), types.Position(10_000, 0))
    params = types.InlayHintParams(types.TextDocumentIdentifier(URI), whole)
    while str(await client.lsp.text_document_inlay_hint_async(params)).count("∎") < marks:
        await asyncio.sleep(0.005)
