"""What the protocol itself asks of a server."""

import enum
import sys
import typing

import attrs
import pytest
from lsprotocol import types
from pygls.protocol import default_converter

from editor import PATIENCE
from wire import Wire, at

HOVER = ("textDocument/hover", at(0, 0))


def test_signature_help_marks_the_parameter_in_the_signature_too():
    with Wire() as wire:
        wire.open("add x y = x + y\nadd 1 ")
        found = wire.request("textDocument/signatureHelp", at(1, 6))["result"]
    assert (found["activeParameter"], found["signatures"][0]["activeParameter"]) == (1, 1)


def with_unknown_values(kind):
    """A value of this type in which every enumeration has a member from the future, or None."""
    if isinstance(kind, type) and issubclass(kind, enum.Enum):
        return 99 if issubclass(kind, int) else "future"
    if attrs.has(kind):
        found = {}
        for field in attrs.fields(kind):
            first, *rest = field.name.split("_")
            value = with_unknown_values(field.type)
            if value is None and field.default is attrs.NOTHING:
                return None
            if value is not None:
                found[first + "".join(map(str.title, rest))] = value
        return found or None
    inner = next(filter(None, map(with_unknown_values, typing.get_args(kind))), None)
    return inner if inner is None or typing.get_origin(kind) is typing.Union else [inner]


def test_unknown_values_of_enumerations_are_ignored():
    default_converter()  # which resolves the names of the fields' types
    capabilities = with_unknown_values(types.ClientCapabilities)
    assert capabilities["textDocument"]["hover"] == {"contentFormat": ["future"]}
    with Wire(capabilities=capabilities, initialize={"trace": "future"}) as wire:
        wire.open("double x = x + x\ndou")
        assert "double x" in wire.request(*HOVER)["result"]["contents"]["value"]
        asked = at(1, 3) | {"context": {"triggerKind": 99}}
        items = wire.request("textDocument/completion", asked)["result"]["items"]
        assert items[0]["label"] == "double"


@pytest.mark.parametrize(
    "asked", [HOVER, ("textDocument/hover", {}), ("ef/strategies", None), ("shutdown", None)]
)
def test_a_request_is_refused_before_initialize_and_after_shutdown(asked):
    with Wire(initialize=False) as wire:
        assert wire.request(*asked)["error"]["code"] == -32002
        assert "result" in wire.request("initialize", {"capabilities": {}})
        assert wire.request("initialize", {"capabilities": {}})["error"]["code"] == -32600
        assert wire.request("shutdown", None)["result"] is None
        assert wire.request(*asked)["error"]["code"] == -32600
        wire.notify("exit", None)
        assert wire.process.wait() == 0


def test_a_notification_before_initialize_is_dropped():
    with Wire(initialize=False) as wire:
        wire.open("oops")
        assert "error" in wire.request("initialize", {"capabilities": 5})
        assert "result" in wire.request("initialize", {"capabilities": {}})
        assert "not open" in wire.request(*HOVER)["error"]["message"]
        assert wire.notifications == []


def test_the_server_ends_with_its_input_even_if_a_task_will_not():
    stubborn = """if 1:
        import asyncio, efserver.__main__ as entry, efserver.features.lifecycle as lifecycle
        async def linger(server):
            try: await asyncio.sleep(600)
            finally: await asyncio.sleep(600)
        lifecycle._log_native = linger
        entry.main()"""
    with Wire([sys.executable, "-I", "-c", stubborn]) as wire:
        wire.request("ef/strategies", None)
        wire.process.stdin.close()
        wire.process.stdin = None
        assert wire.process.wait(PATIENCE) == 1
