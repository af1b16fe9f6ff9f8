"""Real processes that die, and clients that misbehave."""

import re
import time
from random import Random

import psutil
import pytest

import efcore
from programs import SAMPLES
from wire import Wire

ENDLESS = {"background": {"timeout": 600}, "strategyAdvice": False}
OF_EVALUATION = ("run-time", "limit", "expectation", "advice")
DOCUMENT = {"uri": "untitled:a"}


def test_a_killed_worker_is_replaced_and_the_user_is_told():
    with Wire(options=ENDLESS) as wire:
        wire.open("length [1 ..]\n6 * 7")
        wire.busy_worker().kill()
        assert "replaced" in wire.await_notification("window/showMessage")["message"]
        assert wire.evaluate(line=1)["value"] == "42"


def test_a_worker_that_is_kept_from_the_processor_still_gets_its_time():
    with Wire(options={"background": {"timeout": 1.5}, "strategyAdvice": False}) as wire:
        wire.open("length [1 ..]")
        worker = wire.busy_worker()
        worker.suspend()
        time.sleep(1.5)
        worker.resume()
        wire.await_notification("textDocument/publishDiagnostics", lambda sent: sent["diagnostics"])
        whole = {"start": {"line": 0, "character": 0}, "end": {"line": 1, "character": 0}}
        asked = {"textDocument": DOCUMENT, "range": whole}
        (hint,) = wire.request("textDocument/inlayHint", asked)["result"]
    assert "time limit of 1.5 s reached" in hint["tooltip"]["value"]
    assert re.search(r"Time 1\.[3-9]\d s", hint["tooltip"]["value"])


def place_of(text, offset):
    return {"line": text.count("\n", 0, offset), "character": len(text[:offset].split("\n")[-1])}


def test_2000_rapid_edits_leave_the_right_diagnostics_and_flat_memory():
    random, original = Random(0), (SAMPLES / "06-improvement.ef").read_text(encoding="utf-8")
    methods = ["hover", "completion", "definition", "signatureHelp", "documentHighlight"]
    methods += ["codeAction", "inlayHint", "codeLens", "documentSymbol", "semanticTokens/full"]
    text, sizes = original, []
    with Wire() as wire:
        wire.open(text)
        for version in range(2, 2002):
            start = random.randint(0, len(text))
            end = min(len(text), start + random.choice((0, 1, 4)))
            new = original[random.randrange(len(original)) :][: random.randint(0, 4)]
            if version % 100 == 50:
                start, end, new = 0, len(text), original
            span = {"start": place_of(text, start), "end": place_of(text, end)}
            text = text[:start] + new + text[end:]
            changed = {"textDocument": {**DOCUMENT, "version": version}}
            changed["contentChanges"] = [{"range": span, "text": new}]
            wire.notify("textDocument/didChange", changed)
            if version % 3 == 0:
                asked = {"textDocument": DOCUMENT, "position": span["start"], "range": span}
                asked["context"] = {"diagnostics": [], "triggerKind": 1, "isRetrigger": False}
                reply = wire.request(f"textDocument/{random.choice(methods)}", asked)
                assert "error" not in reply, text
            if version % 500 == 1:
                sizes.append(psutil.Process(wire.process.pid).memory_info().rss)
        final = wire.await_notification(
            "textDocument/publishDiagnostics", lambda sent: sent["version"] == version
        )
    static = [each for each in final["diagnostics"] if each["code"] not in OF_EVALUATION]
    shown = {(each["range"]["start"]["line"] + 1, each["message"]) for each in static}
    expected = {(each.line, each.text) for each in efcore.check(text)}
    assert expected
    assert shown == expected
    assert sizes[-1] - sizes[1] < 5_000_000


@pytest.mark.parametrize(
    ("method", "params"),
    [
        ("ef/evaluate", None),
        ("ef/evaluate", {"textDocument": 5}),
        ("ef/evaluate", {"textDocument": DOCUMENT, "range": {"start": {"line": "x"}}}),
        ("ef/traceFrames", {"id": 99}),
        ("ef/improve", {"textDocument": DOCUMENT, "old": 1}),
        ("ef/nothing", {}),
        ("textDocument/hover", {"textDocument": DOCUMENT}),
        ("workspace/executeCommand", {"command": "ef.server.trace", "arguments": [[]]}),
    ],
)
def test_a_malformed_request_gets_an_error_and_the_server_carries_on(method, params, capfd):
    with Wire() as wire:
        wire.open("6 * 7")
        error = wire.request(method, params)["error"]
        assert error["code"] != -32603, "an internal error"
        assert wire.evaluate()["value"] == "42"
    assert "Traceback" not in str(error) + capfd.readouterr().err


@pytest.mark.parametrize("body", [b"{not json", b"[1]", b"\xff\xfe", b'{"id": 7}'])
def test_a_message_that_is_no_request_gets_an_error_too(body, capfd):
    with Wire() as wire:
        wire.open("6 * 7")
        wire.send(body)
        wire.send({"id": "after", "method": "ef/strategies"})
        replies = []
        while not replies or replies[-1].get("id") != "after":
            replies.append(wire.receive())
        assert [each["error"]["code"] for each in replies if "error" in each] in (
            [-32700],
            [-32600],
        )
        assert wire.evaluate()["value"] == "42"
    assert "Traceback" not in capfd.readouterr().err


@pytest.mark.parametrize(
    "settings",
    [
        {"strategy": "eager"},
        {"background": {"timeout": -1}},
        {"compare": {"strategies": ["lazy", 3]}},
        {"compare": {"strategies": "lazy"}},
        5,
    ],
)
def test_a_bad_setting_is_reported_and_ignored(settings):
    with Wire() as wire:
        wire.open("6 * 7")
        wire.notify("workspace/didChangeConfiguration", {"settings": {"ef": settings}})
        assert "ignored" in wire.await_notification("window/showMessage")["message"]
        assert wire.evaluate()["value"] == "42"


def test_a_malformed_notification_is_logged_and_ignored():
    with Wire() as wire:
        wire.open("6 * 7")
        wire.notify("textDocument/didChange", {"textDocument": DOCUMENT})
        logged = wire.await_notification("window/logMessage", lambda sent: sent["type"] == 1)
        assert "textDocument/didChange are malformed" in logged["message"]
        assert wire.evaluate()["value"] == "42"
