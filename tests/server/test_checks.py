import asyncio

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from commands import ef, ef_json
from editor import eventually, plain

MIXED = """\
twice f x = f (f x)
boom x = error "boom"

twice (+ 1) 0  -- => 2
twice (+ 1) 0  -- => 3
boom 1         -- => error: boom
boom 2         -- => 2
nats = [0 ..]  -- => [0, 1, 2, ...]
length nats    -- => 0

proof right f x: twice f x >~ f (f x)
  <~> {value-beta twice, beta, beta} 6✓(f (f x))
  >~  {tick-elim} f (f x)

proof wrong f x: twice f x >~ f (f x)
  <~> {value-beta twice, beta, beta} 5✓(f (f x))
  >~  {tick-elim} f (f x)

proof holed f x: twice f x >~ f (f x)
  >~ {?} f (f x)

assume given x: boom x >~ x

proof leaning x: boom x >~ x
  >~ {given} x
"""


def about(uri, **more):
    return {"textDocument": {"uri": uri}, **more}


async def listed(editor, uri):
    return (await editor.request("ef/checks", about(uri)))["checks"]


async def run(editor, uri, **more):
    return (await editor.request("ef/runChecks", about(uri, **more)))["results"]


def saved(editor, text, name="closed.ef"):
    (editor.folder / name).write_text(text, encoding="utf-8")
    return (editor.folder / name).as_uri()


def line_of(problem):
    return problem["location"]["range"]["start"]["line"]


async def test_verdicts_on_a_closed_file_are_those_of_the_command_line(editor):
    editor.configure(evaluate={"timeout": 3}, strategy="value")
    uri = saved(editor, MIXED)
    results = await run(editor, uri)
    assert [each["id"] for each in results] == [each["id"] for each in await listed(editor, uri)]
    assert [each["status"] for each in results] == [
        *("passed", "failed", "passed", "failed", "passed", "limit"),
        *("passed", "failed", "failed", "passed", "passed"),
    ]
    by_command = ef_json("test", editor.folder / "closed.ef", "--timeout", 3)
    assert [each["status"] == "passed" for each in results] == [e["passed"] for e in by_command]
    assert results[0]["summary"] == f"{by_command[0]['stats']['beta']} β under lazy"
    assert results[-2]["summary"] == "assumed"
    assert "rests on" in results[-1]["summary"]


async def test_a_failure_has_both_texts_and_the_place_of_its_error(editor):
    uri = saved(editor, MIXED)
    ids = [each["id"] for each in await listed(editor, uri)]
    value, error, proof = await run(editor, uri, ids=[ids[1], ids[3], ids[7]])
    assert [(p["expected"], p["actual"], line_of(p)) for p in value["problems"]] == [("3", "2", 4)]
    assert [(p["actual"], line_of(p)) for p in error["problems"]] == [("error: boom", 6), (None, 1)]
    assert (proof["problems"][0]["expected"], line_of(proof["problems"][0])) == (None, 15)


async def test_one_proof_is_checked_with_those_that_it_cites(editor):
    uri = saved(editor, MIXED)
    last = (await listed(editor, uri))[-1]
    assert (last["kind"], last["name"]) == ("proof", "leaning")
    assert [each["status"] for each in await run(editor, uri, ids=[last["id"]])] == ["passed"]
    assert await run(editor, uri, ids=[]) == []


@pytest.mark.parametrize(
    ("source", "culprit"),
    [
        ("1  -- => 1\nf = (", "closed.ef has an error on line 2"),
        ("import Lib\n1  -- => 1", "Lib.ef has an error on line 1"),
        ("missing  -- => error", "`missing`"),
        ("f = missing\nf  -- => error", "closed.ef has an error on line 1"),
        ("assume p x: x >~ x\nf = (", "closed.ef has an error on line 2"),
        ("{-# STRATEGY nonesuch #-}\n1  -- => 1", "closed.ef has an error on line 1"),
    ],
)
async def test_nothing_passes_in_a_program_with_an_error(editor, source, culprit):
    saved(editor, "g = missing", "Lib.ef")
    (result,) = await run(editor, saved(editor, source))
    assert result["status"] == "error"
    assert culprit in result["problems"][0]["message"]
    assert ef("test", editor.folder / "closed.ef").returncode == 1


async def test_the_pragma_chooses_the_strategy(editor):
    source = '{-# STRATEGY value #-}\nconst 1 (error "strict")  -- => error: strict'
    (result,) = await run(editor, saved(editor, source))
    assert (result["status"], result["summary"][-11:]) == ("passed", "under value")


async def test_unsaved_text_counts_and_so_does_a_change_on_disk(editor):
    uri = saved(editor, "import Lib\nn  -- => 2")
    saved(editor, "n = 1", "Lib.ef")
    assert (await editor.request("ef/checks", about(uri)))["hasImports"]
    assert (await run(editor, uri))[0]["problems"][0]["actual"] == "1"
    saved(editor, "n = 100", "Lib.ef")
    assert (await run(editor, uri))[0]["problems"][0]["actual"] == "100"
    editor.open("n = 2", "Lib.ef")
    assert (await run(editor, uri))[0]["status"] == "passed"


async def test_ids_differ_and_outlast_other_edits(editor):
    buffer = editor.open("1 +\n  1  -- => 2\n1 + 1  -- => 3\n(a, b) = (1, 2)  -- => (1,2)")
    before = await listed(editor, buffer.uri)
    assert [each["name"] for each in before] == ["1 + 1", "1 + 1", "a, b"]
    assert len({each["id"] for each in before}) == 3
    buffer.edit("0  -- => 0\n" + buffer.text.replace("=> 3", "=> 2"))
    assert [e["id"] for e in (await listed(editor, buffer.uri))[1:]] == [e["id"] for e in before]


async def test_results_come_past_a_loop_and_cancelling_stops_it(editor):
    arrived = []
    editor.client.feature("ef/checkResult")(lambda params: arrived.append(plain(params)))
    uri = saved(editor, "length [1 ..]  -- => 0\n1  -- => 1")
    running = asyncio.ensure_future(
        editor.request("ef/runChecks", about(uri, token="t"), msg_id="slow")
    )
    await eventually(lambda: arrived)
    await eventually(editor.busy_workers)
    editor.client.protocol.notify(types.CANCEL_REQUEST, types.CancelParams("slow"))
    with pytest.raises(JsonRpcException, match="canceled"):
        await running
    await editor.falls_idle()
    assert [(each["token"], each["result"]["status"]) for each in arrived] == [("t", "passed")]


async def test_a_lost_worker_is_not_the_error_that_was_expected(editor):
    running = asyncio.ensure_future(run(editor, saved(editor, "length [1 ..]  -- => error")))

    async def killed():
        for worker in await editor.busy_workers():
            worker.kill()
        return running.done()

    await eventually(killed)
    (result,) = await running
    assert (result["status"], result["summary"]) == ("error", "not run")


async def test_bad_requests_are_refused_by_name(editor):
    with pytest.raises(JsonRpcException, match=r"cannot read .*gone\.ef"):
        await listed(editor, (editor.folder / "gone.ef").as_uri())
    with pytest.raises(JsonRpcException, match="each of ids must be a string"):
        await run(editor, saved(editor, "1"), ids=[1])


async def test_main_is_found_where_it_is_defined(editor):
    buffer = editor.open("x = 1\n‹main = x +\n  1›\nx")
    assert await editor.request("ef/main", about(buffer.uri)) == {"range": buffer.target()["range"]}
    buffer.edit("f = main\n  where main = 1")
    assert await editor.request("ef/main", about(buffer.uri)) == {"range": None}
