"""Markdown in which a user's text stays text."""

import re
from functools import lru_cache

from efcore.core.atoms import shorten

# Nobody reads more in a pop-up, and the search for addresses is quadratic in a word's length.
LONGEST_TEXT = 2000

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
_BACKTICKS = re.compile(r"`+")
# Some editors turn a bare address into a link even when its punctuation is escaped.
_ADDRESS = re.compile(r"\S*(?:://|www\.|\w@\w|mailto:)\S*", re.IGNORECASE)
_CODE_OR_ADDRESS = re.compile(rf"`([^`\n]+)`|{_ADDRESS.pattern}", re.IGNORECASE)
_MARKUP = re.compile(
    r"""^(?P<fence>`{3,})\w*\n(?P<block>.*?)\n(?P=fence)$
    | \\(?P<escaped>.)
    | (?P<ticks>`+)(?P<code>.+?)(?<!`)(?P=ticks)(?!`)
    | \*\* | ^---\n\n""",
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)


def code(text: str) -> str:
    text = " ".join(text.splitlines())
    ticks = _longer_run(text, 1)
    return f"{ticks} {text} {ticks}" if "`" in text else f"{ticks}{text}{ticks}"


def block(text: str, language: str = "ef") -> str:
    fence = _longer_run(text, 3)
    return f"{fence}{language}\n{text}\n{fence}"


@lru_cache(maxsize=4096)
def prose(text: str) -> str:
    """Text with no markup but its paragraphs and its `code`."""
    paragraphs = re.split(r"\n\s*\n", shorten(text.strip(), LONGEST_TEXT))
    return "\n\n".join(_paragraph(" ".join(each.split())) for each in paragraphs)


def notice(text: str) -> str:
    """For `window/showMessage`, where VS Code makes a link of `[text](target)`."""
    return text.replace("](", "] (")


def as_plain_text(text: str) -> str:
    """Takes out the markup that this module writes, and bold type and rules."""

    def unmarked(found: re.Match[str]) -> str:
        if span := found["code"]:
            return span[1:-1] if "`" in span else span
        return found["block"] or found["escaped"] or ""

    return _MARKUP.sub(unmarked, text)


def _paragraph(text: str) -> str:
    pieces, position = [], 0
    for found in _CODE_OR_ADDRESS.finditer(text):
        # The space keeps two spans from merging their backticks.
        gap = _escape(text[position : found.start()]) or " " * bool(position)
        pieces += [gap, code(found.group(1) or found.group())]
        position = found.end()
    return "".join(pieces) + _escape(text[position:])


def _escape(text: str) -> str:
    def escaped(found: re.Match[str]) -> str:
        harmless = found.group() in ",;'\"?/" or (
            found.group() in ".:" and not _follows_digit(found)
        )
        return found.group() if harmless else "\\" + found.group()

    return _PUNCTUATION.sub(escaped, text)


def _follows_digit(found: re.Match[str]) -> bool:
    return found.string[: found.start()].isdigit()


def _longer_run(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in _BACKTICKS.findall(text))])
