"""The hints of constants, which may have no end."""

import re

import pytest
from lsprotocol import types

from editor import eventually
from programs import HASKELL

PRIMES = """\
primes = sieve [2..] -- all of them
  where sieve (p:xs) = p : sieve [x | x <- xs, x `mod` p /= 0]
"""
SPIN = "spin n = spin (n + 1)\n"


async def settled(editor, source, hints=1):
    """Its hints, and its diagnostics apart from a last error, which shows that all have come."""
    editor.configure(background={"maxSteps": 150_000, "timeout": 60}, strategyAdvice=False)
    buffer = editor.open(source)
    await buffer.hints(hints)
    found = await buffer.hints_now()
    buffer.edit(source + "\noops")
    *diagnostics, last = sorted(
        await eventually(
            lambda: (
                any("oops" in e.message for e in editor.client.diagnostics.get(buffer.uri, ()))
                and editor.client.diagnostics[buffer.uri]
            )
        ),
        key=lambda each: each.range.start,
    )
    assert "oops" in last.message
    return found, [each.message for each in diagnostics]


@pytest.mark.parametrize(
    ("source", "beginning"),
    [
        (PRIMES, "[2,3,5,7,11,13,17,19,…"),
        ("data T = T Int T T\nfrom n = T n (from (n + 1)) (from n)\ntree = from 1", "T 1 (T 2 (T"),
        (HASKELL + 'laugh = cycle "ha"', '"hahahaha'),
        ("big = [1000..]", "[1000,1001,1002,1003,…"),
    ],
)
async def test_an_endless_constant_shows_its_beginning_and_no_warning(editor, source, beginning):
    (hint,), diagnostics = await settled(editor, source)
    assert diagnostics == []
    assert hint.label.startswith(f"⇒ {beginning}")
    assert hint.label.endswith(" β so far")
    assert len(hint.label) <= 43
    assert re.search(r"Only the first (29|30)\d characters", hint.tooltip.value)


async def test_a_constant_that_stalls_shows_what_it_has_and_the_hover_says_why(editor):
    (hint,), diagnostics = await settled(editor, "small = filter (< 4) [1..]")
    assert diagnostics == []
    assert hint.label.startswith("⇒ [1,2,3… · ")
    assert "step limit of 150,000 steps reached" in hint.tooltip.value
    assert "the search for more" in hint.tooltip.value


@pytest.mark.parametrize("source", ["n = spin 0", "1 : spin 0", "main = 1 : spin 0"])
async def test_a_silent_constant_or_any_query_that_reaches_a_limit_is_warned_of(editor, source):
    (hint,), (warning,) = await settled(editor, SPIN + source)
    assert hint.label.startswith("⇒ step limit")
    assert warning.startswith("step limit")


@pytest.mark.parametrize(
    ("source", "problems"),
    [
        ('xs = [1, 2, error "late"]', ["late"]),
        ('xs = [1..200] ++ error "unseen"', []),
        ('xs = [1..200] ++ error "late" -- => error: late', []),
        (f"xs = [1..200] -- => {[*range(1, 201)]}", []),
        ("xs = [1..] -- => [1,2,3,…", []),
        ("xs = [1..] -- => [1, 2, 3, ...]", []),
        ("xs = [1..] -- => [1,2,4,…", ["expected [1,2,4,…, but got [1,2,3,"]),
        ("xs = [1..] -- => [1,2]", ["expected [1,2], but got [1,2,3,"]),
        ("xs = 1 : 2 : spin 0 -- => [1,…", []),
        ("xs = 1 : 2 : spin 0 -- => [1,2,3,…", ["step limit"]),
        ("xs = 1 : 2 : spin 0 -- => [1,2]", ["step limit"]),
    ],
)
async def test_errors_and_expectations_are_judged_on_enough_of_a_constant(editor, source, problems):
    _, diagnostics = await settled(editor, SPIN + source)
    assert len(diagnostics) == len(problems)
    assert all(map(str.startswith, diagnostics, problems))


@pytest.mark.parametrize(
    "source",
    [
        "n = m + 1‹ -- note\n  where m = 2",
        "n =‹ {- a\n -} 3",
        'n = "--" ++‹\n  "x"',
        "n‹\n  | True = 1",
        "(a, b) = (c, c)‹\n  where c = 1",
        "main = n‹\n  where n = 1",
        "main = 1 +\n  2‹",
        "1 +\n  2‹",
    ],
)
async def test_a_constants_hint_stands_on_the_line_that_names_it(editor, source):
    buffer = editor.open(source)
    await buffer.hints(1)
    assert [hint.position for hint in await buffer.hints_now()] == [buffer.cursor]


async def test_nothing_beyond_a_preview_is_called_never_needed(editor):
    buffer = editor.open("xs = [1..200] ++ [‹1 + 1]")
    assert "up to the limit" in await buffer.hover_showing("needed")


@pytest.mark.parametrize(
    ("source", "column"),
    [("1 + ‹2", 5), ("‹1 + 2 -- => 3›", 5), ("n = ‹1 + 2›", 9), ("n ‹= m\n  where m = 3", 5)],
)
async def test_evaluating_the_whole_says_where_its_hint_is(editor, source, column):
    result = await editor.request("ef/evaluate", editor.open(source).target())
    assert (result["value"], result["hint"]) == ("3", {"line": 0, "character": column})


@pytest.mark.parametrize(("source", "more"), [("1 + ‹2›", {}), ("‹1 + 2", {"strategy": "name"})])
async def test_another_value_or_strategy_has_no_hint(editor, source, more):
    assert "hint" not in await editor.request("ef/evaluate", editor.open(source).target(**more))


async def test_evaluating_a_query_beyond_its_limit_settles_its_hint(editor):
    editor.configure(background={"maxSteps": 50}, strategyAdvice=False)
    buffer = editor.open("‹sum [1..100]")
    (warning,) = await buffer.diagnostics(1)
    assert warning.severity == types.DiagnosticSeverity.Warning
    await editor.request("ef/evaluate", buffer.target())
    assert await buffer.diagnostics(0) == []
    assert (await buffer.hints(1))[0].startswith("⇒ 5050 ")
