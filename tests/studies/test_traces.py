import pytest

from efcore.evaluation.results import Limits
from efcore.frontend.analysis.vocabulary import function_entries, vocabulary_of
from efcore.machines.strategies import parse_strategy
from efcore.studies.tracing.snapshot import View
from efcore.studies.tracing.tracer import Request, Tracer
from programs import NON_STRICT, STRATEGIES, run, session, value

SOURCE = """
    power n x = if n == 0 then 1 else x * power (n - 1) x
    spin n = if n < 0 then 0 else spin (n + 1)
    pairUp [] = []
    pairUp (x:xs) = (x, Just x) : pairUp xs
    I x = x
    two f x = f (f x)
"""
EXPRESSIONS = ["power 2 7", "pairUp [1, 1 + 1]", "two two I I", "(1, head [])"]


def tracer(expression, strategy="lazy"):
    goal = session(SOURCE).goal(expression)
    parts = (vocabulary_of(goal), function_entries(goal))
    return Tracer(goal.program, parse_strategy(strategy), Limits(), *parts)


def frame(trace, **request):
    (found,) = trace.frames(Request(**request))
    return found


def every_frame(trace, unit="reduction"):
    return list(trace.frames(Request(unit=unit, length=10_000)))


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("expression", EXPRESSIONS)
@pytest.mark.parametrize("unit", ["reduction", "rule"])
def test_a_trace_ends_with_the_value_and_counts_of_a_run(expression, strategy, unit):
    frames, result = (
        every_frame(tracer(expression, strategy), unit),
        run(expression, SOURCE, strategy),
    )
    last = frames[-1]
    assert (last["status"], last["output"] or None) == (result.status, result.value)
    assert last["stats"] | {"seconds": 0} == result.stats | {"seconds": 0}
    counted = (
        result.stats["steps"] if unit == "rule" else result.stats["beta"] + result.stats["delta"]
    )
    assert len(frames) == counted + 1
    for each in frames:
        shown = {node["id"] for node in each["nodes"]}
        assert {edge["to"] for node in each["nodes"] for edge in node["edges"]} <= shown
        assert each["redex"] is None or each["redex"] in shown


@pytest.mark.parametrize("strategy", NON_STRICT)
@pytest.mark.parametrize("expression", EXPRESSIONS[:2])
def test_the_term_is_ef_with_the_same_value(expression, strategy):
    expected = value(expression, SOURCE)
    terms = {each["term"] for each in every_frame(tracer(expression, strategy), "rule")}
    whole = [term for term in terms if "…" not in term.replace('…"', "")]
    assert len(whole) > 5
    for term in whole:
        assert value(f"(\n{term}\n)", SOURCE) == expected, term


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("unit", ["reduction", "rule"])
def test_going_back_gives_the_frames_that_going_forward_did(strategy, unit):
    trace = tracer("power 2 7", strategy)
    frames = every_frame(trace, unit)
    for index in (len(frames) - 1, 9, 8, 1):
        assert (
            frame(trace, step=frames[index]["step"], move="previous", unit=unit)
            == frames[index - 1]
        )


def test_going_back_far_into_a_run():
    trace = tracer("spin 0")
    steps = [frame(trace, step=30_000)["step"]]
    for _ in range(30):
        steps.append(frame(trace, step=steps[-1], move="previous")["step"])
    assert [each["step"] for each in trace.frames(Request(steps[-1], length=31))] == steps[::-1]


def test_running_to_a_definition_stops_at_each_call():
    trace, step, terms = tracer("power 2 7"), 0, []
    while (found := frame(trace, step=step, move="definition", definition="power"))["rule"]:
        step = found["step"]
        terms.append(found["term"])
    assert len(terms) == 3
    assert list(trace.entries) == ["power"]


def test_a_cycle_is_a_cycle():
    first = frame(tracer("let ones = 1 : ones in head ones"))
    (cell,) = [node for node in first["nodes"] if node["kind"] == "pair"]
    assert (cell["name"], cell["edges"][1]["to"]) == ("ones", cell["id"])


def test_functions_are_folded_until_they_are_opened():
    trace = tracer("power 2 7")
    (folded,) = [node for node in frame(trace)["nodes"] if node["folded"]]
    opened = frame(trace, view=View(open=frozenset([folded["id"]])))
    assert folded["name"] == "power"
    assert max(node["depth"] for node in opened["nodes"]) == 2


def test_a_large_graph_is_cut_off_around_the_redex_and_can_be_expanded():
    trace, view = tracer("foldr (+) 0 [1..500]"), View(max_nodes=20)
    small = frame(trace, step=3000, view=view)
    cut = [node["id"] for node in small["nodes"] if node["cut"]]
    assert len(small["nodes"]) == 20
    assert small["redex"] in [node["id"] for node in small["nodes"]]
    larger = frame(trace, step=3000, view=view._replace(expand=frozenset(cut[:1])))
    assert not next(node for node in larger["nodes"] if node["id"] == cut[0])["cut"]


def test_a_substitution_shows_its_memo_table():
    frames = every_frame(tracer("power 2 7", "complete"), "rule")
    assert any(node.get("memo") for each in frames for node in each["nodes"])
    assert {"eval beta", "subst specialize", "subst bind"} <= {
        each["rule"]["name"] for each in frames[:-1]
    }


def test_a_patterns_test_says_which_branch_is_which():
    shown = frame(tracer("pairUp [1]"), reduction=1)
    nodes = {node["id"]: node for node in shown["nodes"]}
    branches = {
        edge.get("label"): nodes[edge["to"]]["label"] for edge in nodes[shown["redex"]]["edges"]
    }
    assert branches == {None: ":", "[]": "[]", "_:_": ":", "_": "error"}
    assert shown["stack"][0]["text"] == "case 1 : [] of [] → []; …"
