"""Checks an outcome against a `-- =>` comment."""

import re

from efcore.core.atoms import shorten
from efcore.evaluation.printing import ELLIPSIS
from efcore.evaluation.results import Limits, Outcome
from efcore.evaluation.wording import one_line_value

_STRING_OR_GAP = re.compile(r'("(?:[^"\\]|\\.)*"?|\'[" ]\')|\s+--\s.*|(?<=[\w\'])(\s)\s*(?=\w)|\s+')
_ERROR = re.compile(r"error(?::\s*(.*))?")
# An editor closes the bracket of `[1,2,...` as it is typed.
_OPEN_ENDING = re.compile(rf"(?:{ELLIPSIS}|\.\.\.)[\])]*$")
_SHOWN = 200


def limits_for(expected: str, limits: Limits) -> Limits:
    """Limits under which enough of the value is printed to check it."""
    return limits._replace(max_output=max(limits.max_output, 2 * len(expected)))


def expects_error(expected: str) -> bool:
    return _ERROR.fullmatch(expected) is not None


def mismatch(expected: str, outcome: Outcome) -> str | None:
    """How the outcome differs from what was expected, if it does."""
    if _satisfies(expected, outcome):
        return None
    if outcome.status == "value":
        got = shorten(one_line_value(outcome), _SHOWN)
    else:
        got = f"{'an error' if outcome.status == 'error' else 'no value'}: {outcome.message}"
    return f"expected {shorten(expected, _SHOWN) or 'nothing'}, but got {got}"


def expectation_for(outcome: Outcome) -> str | None:
    """The comment's text that this outcome satisfies."""
    if outcome.status == "error":
        return "error: " + "".join((outcome.message or "").splitlines()[:1])
    if outcome.status == "limit" or outcome.value is None:
        return None
    text = one_line_value(outcome)
    return shorten(text, 60) if outcome.truncated else text


def _satisfies(expected: str, outcome: Outcome) -> bool:
    if outcome.status == "error":
        wanted = _ERROR.fullmatch(expected)
        return wanted is not None and (wanted.group(1) or "") in (outcome.message or "")
    if outcome.value is None:
        return False
    wanted_text, actual = _squeezed(expected), _squeezed(one_line_value(outcome))
    if ending := _OPEN_ENDING.search(wanted_text):
        # A run that reached a limit may have printed enough.
        is_enough = outcome.status == "value" or outcome.truncated
        return is_enough and actual.startswith(wanted_text[: ending.start()])
    return actual == wanted_text and outcome.status == "value"


def _squeezed(text: str) -> str:
    """Without a trailing comment, and without the spaces that only help the eye."""
    return _STRING_OR_GAP.sub(lambda found: found.group(1) or " " * bool(found.group(2)), text)
