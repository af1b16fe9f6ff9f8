import pickle
from pathlib import Path

import pytest

from derivations import FOLLOWED, derivation, faults, stepper
from efcore.evaluation.results import Limits
from efcore.studies.stepping.frames import EquationTracer
from efcore.studies.tracing.snapshot import View
from efcore.studies.tracing.tracer import Request
from programs import STRATEGIES, session

LESSONS = session(Path(__file__).with_name("lessons.ef").read_text())
EXPRESSIONS = [
    "square (3 + 4)",
    "foldl (+) 0 [1,2,3]",
    "foldr (+) 0 [1,2]",
    "take 3 fibs",
    "take 1 (qsort [2,1])",
    "take 2 primes",
    "insert 2 (insert 1 Leaf)",
    "repmin (Fork (Tip 2) (Tip 1))",
    'older (Person "Ann" 3)',
    "sign (0 - 1)",
    "zip ['a'..'b'] [1,3..]",
    "zip (upward 0) (downward 0)",
    "let !(a, b) = id (1, 2) in a + b",
    "main",
]


@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_a_derivation_reads_as_on_a_blackboard(expression, snapshot):
    assert derivation(LESSONS, expression) == snapshot


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_term_of_the_lessons_has_the_first_terms_value(strategy):
    assert [fault for each in EXPRESSIONS for fault in faults(LESSONS, each, strategy)] == []


@pytest.mark.parametrize("strategy", ["lazy", "need-env", "need-graph", "sestoft"])
@pytest.mark.parametrize(
    ("expression", "steps"),
    [
        ("square (3 + 4)", 3),
        ("foldl (+) 0 [1,2,3]", 7),
        ("sum (map (*2) [1,2,3])", 15),
        ("take 3 fibs", 15),
    ],
)
def test_every_way_of_sharing_takes_the_same_few_steps(expression, steps, strategy):
    assert list(stepper(LESSONS, expression, strategy).lines())[-1].number == steps


def test_the_strategy_decides_the_order_and_what_is_shared():
    def terms(strategy):
        return [line.term.text for line in stepper(LESSONS, "square (1 + 2)", strategy).lines()][1:]

    assert terms("name") == ["(1 + 2) * (1 + 2)", "3 * (1 + 2)", "3 * 3", "9"]
    assert terms("value") == ["square 3", "3 * 3", "9"]
    assert terms("lazy") == ["let x = 1 + 2 in x * x", "3 * 3", "9"]


def test_a_library_call_can_be_stepped_over():
    assert derivation(LESSONS, "square (foldl (+) 0 [1,2,3])", over_library=True).splitlines() == [
        "  ‹square (foldl (+) 0 [1,2,3])›",
        "= { square x = x * x }",
        "  let x = ‹foldl (+) 0 [1,2,3]› in x * x",
        "= { definition of `foldl` }",
        "  ‹6 * 6›",
        "= { 6 * 6 = 36 }",
        "  36",
    ]


@pytest.mark.parametrize("strategy", FOLLOWED)
def test_inside_the_library_a_step_names_the_users_call_and_the_function(strategy):
    expression = "square (sum [1,2])"
    goal = LESSONS.goal(expression)
    reasons = [line.ahead for line in stepper(LESSONS, expression, strategy).lines() if line.ahead]
    inside = {(each.inside, goal.text_at(each.caller)) for each in reasons if each.inside}
    assert inside == {("sum", "sum [1,2]"), ("foldl'", "sum [1,2]")}


def test_a_loop_that_applies_no_equation_ends_at_a_limit():
    walker = stepper(LESSONS, "let x = y; y = x in x", "name", Limits(timeout=None))
    walker.go_on_until(lambda: False)
    assert walker.outcome().status != "value"


def test_a_term_too_large_to_show_says_so():
    walker = stepper(LESSONS, "loop 0")
    walker.go_to(700)
    assert walker.line().is_cut
    assert "…" in walker.line().term.text


def tracer(expression, strategy="lazy"):
    return EquationTracer(
        lambda over: stepper(LESSONS, expression, strategy, over_library=over), {}
    )


def frames(source, **request):
    return source.frames(Request(unit="equation", **request), 60)


@pytest.mark.parametrize("strategy", [*FOLLOWED, "complete"])
def test_frames_are_the_same_in_any_order_and_their_edges_lead_to_nodes(strategy):
    source = tracer("insert 2 (insert 3 (insert 1 Leaf))", strategy)
    forward = frames(source, length=100)
    assert forward[-1]["status"] == "value"
    for frame in reversed(forward):
        assert frames(source, equation=frame["equation"]["number"]) == [frame]
        assert b"stepping" not in pickle.dumps([frame["location"], frame["nodes"]])
        ids = [node["id"] for node in frame["nodes"]]
        assert len(set(ids)) == len(ids)
        assert {edge["to"] for node in frame["nodes"] for edge in node["edges"]} <= set(ids)


def test_a_call_is_one_node_and_a_literal_is_drawn_at_each_use():
    (frame,) = frames(tracer("loop 0"), equation=2)
    assert [(node["kind"], node["label"], node["state"]) for node in frame["nodes"]] == [
        ("call", "loop", "running"),
        ("call", "+", "unevaluated"),
        ("call", "+", "unevaluated"),
        ("atom", "0", "evaluated"),
        ("atom", "1", "evaluated"),
        ("atom", "1", "evaluated"),
    ]


def test_sharing_and_cycles_are_drawn_as_they_are():
    (shared,) = frames(tracer("square (3 + 4)"), equation=1)
    assert len({edge["to"] for edge in shared["nodes"][0]["edges"]}) == 1
    cell = frames(tracer("let ones = 1 : ones in ones"))[0]["nodes"][0]
    assert (cell["kind"], cell["name"], cell["edges"][1]["to"]) == ("pair", "ones", cell["id"])


@pytest.mark.parametrize("expression", ["qsort [3,1,2]", "insert 2 (insert 3 Leaf)", "sign 4"])
def test_every_step_marks_some_of_the_source(expression):
    places = [frame["location"] for frame in frames(tracer(expression), length=100)[:-1]]
    assert all(place.start < place.end for place in places)


def test_a_picture_is_cut_off_around_the_redex():
    (frame,) = frames(tracer("loop 0"), equation=50, view=View(max_nodes=10))
    assert len(frame["nodes"]) == 10
    assert any(node["cut"] for node in frame["nodes"])
