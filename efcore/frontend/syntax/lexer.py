"""Turns text into tokens. It never fails: what cannot be read becomes an `error` token."""

import re
import unicodedata

from efcore.core.atoms import CONTROL_NAMES, ESCAPES, Atom, char, read_integer, show_briefly
from efcore.core.limits import (
    INTEGER_TOO_LARGE,
    MAX_INTEGER_BITS,
    MAX_INTEGER_DIGITS,
    MAX_NESTING,
    TOO_DEEP,
)
from efcore.core.records import record
from efcore.frontend.diagnostics import SourceError
from efcore.frontend.syntax.dialect import PLAIN, Dialect

KEYWORDS = frozenset(["let", "in", "where", "if", "then", "else", "case", "of"])
RESERVED_OPERATORS = frozenset(["=", "->", "<-", "\\", "|", "@", "..", "::", "-"])

SYMBOL = r"[!#$%&*+./<=>?@\\^|~:\-×÷¬±·\u2190-\u23ff\u25a0-\u27bf\u2900-\u2aff]"
NAME = r"(?!λ)[^\W\d][\w'’′\u0300-\u036f]*"
LINE_COMMENT = rf"--+(?!{SYMBOL})[^\r\n]*"
_STRING_ESCAPE = r"\\\s+\\|\\\^?[^\r\n]"
# Word processors turn plain quotes into curly ones, which mean the same here.
STRING = rf'"(?:[^"\\\r\n]|{_STRING_ESCAPE})*+"?|“(?:[^”\\\r\n]|{_STRING_ESCAPE})*+”?'
CHARACTER = r"'(?:[^'\\\r\n]|\\(?:\^.|[A-Z][A-Z0-9]{1,2}|[xo]?[0-9a-fA-F]+|.))'"

_TOKEN = re.compile(
    rf"""[^\S\r\n]*+(?:
        (?P<name>{NAME})
      | (?P<newline>[\r\n]+)
      | (?P<block_comment>\{{-)
      | (?P<punctuation>[()\[\],;{{}}λ])
      | (?P<comment>{LINE_COMMENT})
      | (?P<operator>{SYMBOL}+)
      | (?P<fraction>[0-9]+\.[0-9]+(?:[eE][-+]?[0-9]+)?)
      | (?P<integer>0[xX][0-9a-fA-F]+|0[oO][0-7]+|[0-9]+)
      | (?P<string>{STRING})
      | (?P<character>{CHARACTER})
      | (?P<backticks>`(?:{NAME}\.)*{NAME}`)
      | (?P<stray>['‘][^'‘’\r\n]{{0,30}}['‘’]|.)
    )""",
    re.VERBOSE,
)
# In plain Ef `f 1e3` and `f 1_0` give `f` two arguments.
_HASKELL_NUMBER = re.compile(
    r"(?P<integer>0[bB][01][01_]*|0[xX][0-9a-fA-F][0-9a-fA-F_]*|0[oO][0-7][0-7_]*"
    r"|[0-9][0-9_]*+(?!\.[0-9]|[eE][-+]?[0-9]))"
    r"|(?P<fraction>[0-9][0-9_]*(?:\.[0-9][0-9_]*)?(?:[eE][-+]?[0-9]+)?)"
)
_QUALIFIED = re.compile(rf"((?:[A-Z][\w']*\.)+)(?:(?P<name>{NAME})|(?P<operator>{SYMBOL}+))")
_COMMENT_BRACKET = re.compile(r"\{-|-\}")
_CONTROLS = {name: chr(code) for code, name in enumerate(CONTROL_NAMES)} | {"DEL": "\x7f"}
_ESCAPE = re.compile(
    r"\\(\s+\\|[0-9]+|x[0-9a-fA-F]+|o[0-7]+|\^[@-_]|"
    + "|".join(sorted(_CONTROLS, key=len, reverse=True))
    + "|.)"
)
_PASTED = str.maketrans(
    {
        "’": "'",
        "′": "'",
        "−": "-",
        "∗": "*",
        "ﬀ": "ff",
        "ﬁ": "fi",
        "ﬂ": "fl",
        "ﬃ": "ffi",
        "ﬄ": "ffl",
    }
)
_SYNONYMS = {"λ": "\\", "→": "->", "←": "<-", "∷": "::"}


@record
class Token:
    """`kind` is name, operator, integer, fraction, character, string, comment or error; or else
    the token's text."""

    kind: str
    value: Atom
    start: int
    end: int
    column: int = 0
    begins_line: bool = False
    skipped: str = ""  # of a `::`, the tokens of its type with a space between each two

    @property
    def is_strict(self) -> bool:
        return self.skipped.split(" ")[0] == "!"

    @property
    def text(self) -> str:
        return self.value if isinstance(self.value, str) else show_briefly(self.value)


def tokenize(text: str, first_column: int = 0, dialect: Dialect = PLAIN) -> list[Token]:
    tokens: list[Token] = []
    position = depth = 0
    # Columns are counted on from the last token, so a long line is measured only once.
    measured, column = 0, first_column
    begins_line = True
    while found := _TOKEN.match(text, position):
        group = found.lastgroup or ""
        start, position = found.span(group)
        if group == "newline":
            measured, column, begins_line = position, 0, True
            continue
        passed = text[measured:start]
        column = column + len(passed) if passed.isprintable() else _advance(column, passed)
        measured = start
        try:
            token = _in_dialect(group, text, start, dialect) or _read(group, text, start, position)
        except SourceError as error:
            start, end, message = error.diagnostic[:3]
            token = Token("error", message, start, end)
            position = max(position, end)
        else:
            position = token.end
        token.column, token.begins_line = column, begins_line
        if token.kind != "comment":
            begins_line = False
        tokens.append(token)
        depth += (token.kind in "([") - (token.kind in ")]")
        if depth > MAX_NESTING:
            token.kind, token.value = "error", TOO_DEEP
            break
    return tokens


def block_comment_end(text: str, start: int) -> int | None:
    depth = 0
    for bracket in _COMMENT_BRACKET.finditer(text, start):
        depth += 1 if bracket.group() == "{-" else -1
        if depth == 0:
            return bracket.end()
    return None


def is_name(text: str) -> bool:
    return re.fullmatch(NAME, text) is not None and text not in KEYWORDS and text != "_"


def operator_token(lexeme: str, start: int) -> Token:
    symbol = _SYNONYMS.get(lexeme) or _normalize(lexeme)
    kind = symbol if symbol in RESERVED_OPERATORS else "operator"
    return Token(kind, symbol, start, start + len(lexeme))


def _advance(column: int, passed: str) -> int:
    for character in passed:
        if character in "\r\n":
            column = 0
        else:
            column += 8 - column % 8 if character == "\t" else 1
    return column


def _in_dialect(group: str, text: str, start: int, dialect: Dialect) -> Token | None:
    """The token, if the file's mode or its imports make it another than in plain Ef."""
    if group == "name" and dialect.qualifiers and (found := _QUALIFIED.match(text, start)):
        if found.group(1)[:-1] in dialect.qualifiers:
            return Token(found.lastgroup or "", found.group(), start, found.end())
    elif dialect.haskell and group in ("integer", "fraction"):
        number = _HASKELL_NUMBER.match(text, start)
        assert number is not None
        kind, digits = number.lastgroup or "", number.group().replace("_", "")
        value = _integer(digits, start) if kind == "integer" else float(digits)
        return Token(kind, value, start, number.end())
    return None


def _read(group: str, text: str, start: int, end: int) -> Token:
    lexeme = text[start:end]
    if group == "name":
        name = _normalize(lexeme)
        return Token(name if name in KEYWORDS or name == "_" else "name", name, start, end)
    if group == "punctuation":
        return Token(_SYNONYMS.get(lexeme, lexeme), lexeme, start, end)
    if group == "operator":
        # In `\x->\y->x` the second backslash begins a lambda.
        if len(lexeme) > 1 and lexeme[-1] == "\\" and lexeme not in ("\\\\", "/\\"):
            lexeme = lexeme[:-1]
        return operator_token(lexeme, start)
    if group == "backticks":
        return Token("operator", _normalize(lexeme[1:-1]), start, end)
    if group == "integer":
        return Token("integer", _integer(lexeme, start), start, end)
    if group == "string":
        return Token("string", _string(lexeme, start), start, end)
    if group == "comment":
        return Token("comment", lexeme, start, end)
    if group == "block_comment":
        close = block_comment_end(text, start)
        if close is None:
            raise SourceError(start, len(text), "this comment is never closed: expected `-}`")
        return Token("comment", text[start:close], start, close)
    if group == "fraction":
        return Token("fraction", float(lexeme), start, end)
    if group == "character" and len(meant := _unescaped(lexeme[1:-1], start)) == 1:
        return Token("character", char(meant), start, end)
    raise SourceError(start, end, _describe_stray(lexeme))


def _normalize(lexeme: str) -> str:
    return lexeme if lexeme.isascii() else unicodedata.normalize("NFC", lexeme.translate(_PASTED))


def _integer(lexeme: str, start: int) -> int:
    if len(lexeme) <= MAX_INTEGER_DIGITS:
        number = read_integer(lexeme) if lexeme.isdigit() else int(lexeme, 0)
        if number.bit_length() <= MAX_INTEGER_BITS:
            return number
    raise SourceError(start, start + len(lexeme), INTEGER_TOO_LARGE)


def _unescaped(content: str, start: int) -> str:
    def unescape(found: re.Match[str]) -> str:
        character = _escaped_character(found.group(1))
        if character is None:
            where = start + 1 + found.start()
            message = f"`{found.group()}` is not an escape that a string may hold"
            raise SourceError(where, where + len(found.group()), message)
        return character

    return _ESCAPE.sub(unescape, content)


def _string(lexeme: str, start: int) -> str:
    closing = '"' if lexeme[0] == '"' else "”"
    if not _ESCAPE.sub("x", lexeme[1:]).endswith(closing):
        message = f"this string is never closed: expected `{closing}` before the end of the line"
        if closing == '"' and "”" in lexeme:
            message += ", and `”` is a typographic quote"
        raise SourceError(start, start + len(lexeme), message)
    return _unescaped(lexeme[1:-1], start)


def _escaped_character(escape: str) -> str | None:
    if escape == "&" or (escape[0].isspace() and len(escape) > 1):
        return ""
    if escape[0] == "^" and len(escape) == 2:
        return chr(ord(escape[1]) - 64)
    if escape[0] in "0123456789" or (escape[0] in "xo" and len(escape) > 1):
        code = read_integer(escape) if escape.isdigit() else int("0" + escape, 0)
        return chr(code) if code <= 0x10FFFF else None
    return "'" if escape == "'" else ESCAPES.get(escape) or _CONTROLS.get(escape)


def _describe_stray(lexeme: str) -> str:
    if lexeme[0] in "'‘’":
        quote = "single quote" if lexeme[0] == "'" else "typographic quote"
        return (
            f"a {quote} means nothing here: `'a'` is one character, a string takes "
            "double quotes, and an infix name takes backticks"
        )
    if lexeme == "`":
        return "expected a name between two backticks"
    name = unicodedata.name(lexeme, "unnamed").lower()
    advice = {"–": "-", "—": "--", "”": '"', "„": '"', "…": ".."}.get(lexeme)
    return f"the character U+{ord(lexeme):04X} ({name}) means nothing in Ef" + (
        f": did you mean `{advice}`?" if advice else ""
    )
