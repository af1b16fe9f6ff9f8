"""What is traced besides a selection: an expression in a scope, and a function's callers."""

import pytest

from wire import Wire

DOCUMENT = {"uri": "untitled:a"}
PROGRAM = """\
double x = x + x
quadruple x = double (double x)
unused x = x
six = double 3
quadruple 1
double 2
1 + 1
double missing
"""


@pytest.fixture(scope="module")
def wire():
    with Wire() as connected:
        connected.open(PROGRAM)
        yield connected


def callers(wire, line, start=0, end=0):
    span = {"start": {"line": line, "character": start}, "end": {"line": line, "character": end}}
    found = wire.request("ef/traceCallers", {"textDocument": DOCUMENT, "range": span})["result"]
    return found["name"], [(q["expression"], q["range"]["start"]["line"]) for q in found["queries"]]


def trace(wire, expression):
    asked = {"textDocument": DOCUMENT, "expression": expression, "unit": "equation"}
    return wire.request("ef/trace", asked)


def test_a_definition_offers_the_queries_that_reach_it_with_direct_calls_first(wire):
    expected = ("double", [("double 2", 5), ("quadruple 1", 4)])
    assert callers(wire, 0) == callers(wire, 0, 0, 6) == callers(wire, 0, 12, 12) == expected
    assert callers(wire, 2) == ("unused", [])


def test_a_constant_a_query_and_a_part_of_a_body_offer_nothing(wire):
    assert callers(wire, 3) == callers(wire, 4) == callers(wire, 0, 11, 16) == (None, [])


def test_an_expression_that_is_not_in_the_file_has_no_location_but_its_equations_do(wire):
    opened = trace(wire, "double 21")["result"]
    first, last = opened["frames"][0], opened["frames"][-1]
    assert (opened["range"], first["nodes"][0]["location"], last["output"]) == (None, None, "42")
    assert first["equation"]["next"]["location"]["range"]["start"]["line"] == 0


def test_an_expression_that_reads_as_a_query_is_that_query(wire):
    assert trace(wire, "double 2")["result"]["range"]["start"] == {"line": 5, "character": 0}


def test_an_expression_that_cannot_be_evaluated_is_refused(wire):
    assert "missing" in trace(wire, "missing 1")["error"]["message"]
