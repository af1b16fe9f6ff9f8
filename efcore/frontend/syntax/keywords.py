"""Marks the tokens that are keywords only in some places, and reads what Ef does not parse."""

from typing import Final

from efcore.frontend.syntax import tree
from efcore.frontend.syntax.declarations import name_of
from efcore.frontend.syntax.dialect import Dialect
from efcore.frontend.syntax.lexer import Token

SOFT_KEYWORDS: Final = frozenset(["module", "type", "newtype", "class", "instance"])

_IN_A_TYPE: Final = ("name", "operator", "->", "(", ")", "[", "]", ",", "=")
CLOSES_AN_ATOM: Final = ("name", "integer", "fraction", "character", "string", "_", ")", "]", "}")
_OPENS_AN_ATOM: Final = ("name", "integer", "fraction", "character", "string", "_", "(", "[")
_NO_CLASSES: Final = "type classes are not supported, so this `{}` cannot be used"
_REFUSED: Final = {
    "class": _NO_CLASSES.format("class"),
    "instance": _NO_CLASSES.format("instance"),
    "foreign": "`foreign` declarations are not supported",
    "default": "`default` declarations are not supported, since Ef has no types",
    "data": "GADT syntax is not supported: write `data T = A Int | B`",
}


def mark_keywords(tokens: list[Token], dialect: Dialect) -> None:
    """Of one item, without its comments. The two tokens of `\\case` become one."""
    statement = ""
    for index, token in enumerate(tokens):
        before = tokens[index - 1].kind if index else ";"
        after = tokens[index + 1].kind if index + 1 < len(tokens) else ""
        if before == ";":
            if token.kind == "name" and _begins_declaration(tokens[index:], dialect):
                token.kind = token.text
            statement = token.kind
        if token.kind == "case" and before == "\\":
            backslash = tokens[index - 1]
            backslash.kind, backslash.value, backslash.end = "\\case", "\\case", token.end
        elif token.kind == "name" and _is_keyword_here(token, statement, before, after, dialect):
            token.kind = token.text
    tokens[:] = [
        token
        for before, token in zip([None, *tokens], tokens, strict=False)
        if not (before and before.kind == "\\case")
    ]


def _is_keyword_here(
    token: Token, statement: str, before: str, after: str, dialect: Dialect
) -> bool:
    word = token.text
    if word in ("infix", "infixl", "infixr"):
        starts = before in (";", "{", "let", "where") or token.begins_line
        return starts and after in ("integer", "operator", "-")
    if statement == "import":
        follows_module = before in ("name", "qualified")
        is_marker = word == "qualified" and before == "import" and after == "name"
        return is_marker or (follows_module and word in ("qualified", "as", "hiding"))
    if statement in ("data", "newtype"):
        return word == "deriving"
    return word == "module" if statement == "module" else word == "do" and dialect.haskell


def _begins_declaration(tokens: list[Token], dialect: Dialect) -> bool:
    word, second = tokens[0].text, tokens[1] if len(tokens) > 1 else None
    if word in ("data", "import") and second and second.kind == "name":
        return True
    if dialect.haskell:
        return word in SOFT_KEYWORDS or word in _REFUSED or word in ("import", "deriving")
    # Plain Ef may define a function of this name, so the whole statement must look the part.
    if word not in SOFT_KEYWORDS or word in dialect.names or second is None:
        return False
    if not (second.text[:1].isupper() and second.kind == "name") and second.kind != "(":
        return False
    kinds = [token.text if token.text == "=>" else token.kind for token in _statement(tokens)]
    decisive = next((kind for kind in kinds if kind in ("=", "|", "where", "=>")), None)
    if word == "type":
        return second.kind == "name" and decisive == "=" and set(kinds) <= set(_IN_A_TYPE)
    if word == "newtype":
        is_declaration = set(kinds) <= {*_IN_A_TYPE, "{", "}", "::"}
        return second.kind == "name" and decisive == "=" and is_declaration
    return decisive in ("where", "=>")


def _statement(tokens: list[Token]) -> list[Token]:
    return tokens[: next((i for i, token in enumerate(tokens) if token.kind == ";"), len(tokens))]


def mark_prefixes(tokens: list[Token]) -> list[Token]:
    """GHC's rule: `!` and `~` begin a pattern if they touch an atom after, and none before."""
    marked = []
    for before, token, after in zip([None, *tokens], tokens, tokens[1:], strict=False):
        if token.kind in ("data", "newtype"):
            break
        if token.kind == "operator" and token.value in ("!", "~"):
            follows = before and before.kind in CLOSES_AN_ATOM and before.end == token.start
            if not follows and after.kind in _OPENS_AN_ATOM and after.start == token.end:
                token.kind = token.text
                marked.append(token)
    return marked


def unparsed_declaration(tokens: list[Token]) -> tuple[tree.Node, int] | None:
    """A declaration that is only about types, or is refused, and how many tokens it has."""
    first, own = tokens[0], _statement(tokens)
    if first.kind in ("type", "deriving"):
        name = own[1].text if len(own) > 1 and first.kind == "type" else ""
        return tree.TypeSynonym(first.start, own[-1].end, name), len(own)
    kinds = [token.kind for token in tokens]
    if first.kind not in _REFUSED or (first.kind == "data" and "where" not in kinds):
        return None
    where = kinds.index("where") if "where" in kinds else len(tokens)
    names = [] if first.kind == "instance" else _signed(tokens[where + 1 :] or tokens)
    instance = _instance(tokens[1:where]) if first.kind == "instance" else None
    node = tree.Unsupported(first.start, tokens[-1].end, names, _REFUSED[first.kind], instance)
    return node, len(tokens)


def _signed(tokens: list[Token]) -> list[tree.Name]:
    """The names that stand before a `::`, leaving out those within a definition."""
    found: list[tree.Name] = []
    pending: list[tree.Name] | None = []
    for token in tokens:
        if token.kind == ";" or (token.begins_line and token.column <= tokens[0].column):
            pending = []
        if pending is None or token.kind in ("(", ")", ",", ";", "{"):
            continue
        if token.kind in ("name", "operator"):
            pending.append(name_of(token))
        else:
            found += pending if token.kind == "::" else []
            pending = None
    return found


def _instance(head: list[Token]) -> tuple[str, str] | None:
    context = [index for index, token in enumerate(head) if token.text == "=>"]
    words = [each.text for each in head[context[-1] if context else 0 :] if each.kind == "name"]
    return (words[0], words[1]) if len(words) > 1 else None
