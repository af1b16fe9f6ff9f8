"""Settings and workspace folders come and go."""

import pytest

from wire import Wire

PULLS = {"workspace": {"configuration": True}}


def push(wire, settings):
    wire.notify("workspace/didChangeConfiguration", {"settings": settings})


def answer_pull(wire, section):
    wire.send({"id": wire.await_message("workspace/configuration")["id"], "result": [section]})


def strategy(wire):
    return wire.evaluate()["strategy"]


@pytest.mark.parametrize("without", [{"ef": {"codeLens": False}}, {"ef": {}}, {"ef": None}, {}])
@pytest.mark.parametrize("options", [None, {"strategy": "full"}])
def test_a_setting_that_is_no_longer_sent_has_its_default(options, without):
    with Wire(options=options) as wire:
        wire.open("1")
        push(wire, {"ef": {"strategy": "full"}})
        assert strategy(wire) == "full"
        push(wire, without)
        assert strategy(wire) == "lazy"


def test_a_setting_that_is_no_longer_pulled_has_its_default():
    with Wire(capabilities=PULLS) as wire:
        wire.open("1")
        answer_pull(wire, {"strategy": "full"})
        wire.await_notification("ef/status", lambda status: status["strategy"] == "full")
        push(wire, {"python": {"path": "python3"}})
        assert strategy(wire) == "full"
        answer_pull(wire, None)
        assert wire.await_notification("ef/status", lambda status: status["strategy"] == "lazy")


def test_options_outlast_other_settings_and_a_bad_value_changes_nothing():
    with Wire(options={"ef": {"strategy": "full"}}) as wire:
        wire.open("1")
        for settings in ({"codeLens": False}, {"strategy": "eager"}, 5):
            push(wire, {"ef": settings})
            assert strategy(wire) == "full"


def test_a_late_answer_does_not_undo_a_newer_setting():
    with Wire(capabilities=PULLS) as wire:
        wire.open("1")
        push(wire, {"ef": {"strategy": "full"}})
        answer_pull(wire, {"strategy": "name"})
        assert [strategy(wire), strategy(wire)] == ["full", "full"]


def test_the_server_registers_for_changes_of_its_settings():
    declared = {"workspace": {"didChangeConfiguration": {"dynamicRegistration": True}}}
    with Wire(capabilities=declared) as wire:
        (asked,) = wire.await_notification("client/registerCapability")["registrations"]
    assert asked["method"] == "workspace/didChangeConfiguration"


def test_a_folder_that_is_removed_is_no_longer_searched_or_imported_from(tmp_path):
    def change(added, removed):
        event = {"added": [folders[e] for e in added], "removed": [folders[e] for e in removed]}
        wire.notify("workspace/didChangeWorkspaceFolders", {"event": event})

    def seen():
        symbols = wire.request("workspace/symbol", {"query": "answer"})["result"]
        return len(symbols), wire.evaluate(line=1)["value"]

    folders = {}
    for name in "12":
        (tmp_path / name).mkdir()
        (tmp_path / name / "Lib.ef").write_text(f"answer = {name}")
        folders[name] = {"uri": (tmp_path / name).as_uri(), "name": name}
    roots = {"rootUri": folders["1"]["uri"], "workspaceFolders": [folders["1"]]}
    with Wire(initialize=roots) as wire:
        wire.open("import Lib\nanswer")
        assert seen() == (1, "1")
        change("", "1")
        assert seen() == (0, None)
        change("2", "")
        assert seen() == (1, "2")
