"""The analysis of a large file holds up only the requests that need it."""

import pytest

from wire import Wire, at

LINES = 10_000
LARGE = "".join(f"f{n} x = [x + {n}, x * (x - {n})]\n" for n in range(LINES))
HOVER = "textDocument/hover"


@pytest.fixture
def wire():
    with Wire() as started:
        started.open("double x = x + x")
        started.request(HOVER, at(0, 0))
        started.open(LARGE, "untitled:large")
        yield started


def test_other_requests_are_answered_meanwhile(wire):
    waiting = wire.begin(HOVER, at(LINES - 1, 0, "untitled:large"))
    for _ in range(3):
        assert "double x" in str(wire.request(HOVER, at(0, 0))["result"])
    assert waiting not in wire.replies
    assert f"f{LINES - 1} x" in str(wire.reply(waiting)["result"])


def test_a_waiting_request_can_be_cancelled_and_is_never_answered_for_other_text(wire):
    cancelled, outdated = (
        wire.begin(each, at(0, 0, "untitled:large")) for each in (HOVER, "ef/evaluate")
    )
    wire.notify("$/cancelRequest", {"id": cancelled})
    changed = {"textDocument": {"uri": "untitled:large", "version": 2}}
    wire.notify(
        "textDocument/didChange", changed | {"contentChanges": [{"text": "oops\n" + LARGE}]}
    )
    assert [wire.reply(each)["error"]["code"] for each in (cancelled, outdated)] == [-32800, -32801]
    published = wire.await_notification(
        "textDocument/publishDiagnostics", lambda sent: sent["uri"] == "untitled:large"
    )
    assert (published["version"], len(published["diagnostics"])) == (2, 1)
