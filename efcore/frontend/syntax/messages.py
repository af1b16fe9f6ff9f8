"""Words a syntax error in the user's terms."""

from efcore.core.atoms import shorten
from efcore.frontend.diagnostics import SourceError
from efcore.frontend.syntax.automaton import Automaton
from efcore.frontend.syntax.lexer import Token
from efcore.frontend.syntax.tables import END

TICKED_ARGUMENT = "a tick stands before a whole term, so an argument needs brackets: `f (✓x)`"

_CLOSERS = {")": "(", "]": "[", "}": "{"}
_AWAITED = ("then", "else", "of", "in", ")", "]", "->", "=", "}")


def syntax_error(
    automaton: Automaton, previous: Token | None, found: Token | None, *, outdented: bool = False
) -> SourceError:
    """`found` does not fit after `previous`. None stands for the end of the item."""
    if found is not None and found.kind == "error":
        return SourceError(found.start, found.end, found.text)
    if previous is None:
        assert found is not None
        message = f"expected a definition or an expression, but found {_show(found)}"
        if found.kind == "{":
            message += ": braces around a module's definitions are not supported"
        return SourceError(found.start, found.end, message)

    if found is not None and (extension := _extension(automaton, previous, found)):
        return SourceError(found.start, found.end, f"{extension} not supported", "unsupported")

    if found is not None and found.kind == "✓" and automaton.accepts("operator") and not outdented:
        return SourceError(found.start, found.end, TICKED_ARGUMENT)

    wanted, closer = _expectation(automaton, previous)
    if found is not None and not outdented:
        if wanted is None:
            return SourceError(found.start, found.end, _out_of_place(found))
        advice = " (equality is `==`)" if found.kind == "=" and closer in ("then", ")") else ""
        message = f"expected {wanted}, but found {_show(found)}{advice}"
        return SourceError(found.start, found.end, message)

    if closer in _CLOSERS:
        for opening in reversed(automaton.pending_tokens()):
            if opening.kind == _CLOSERS[closer] and opening.end > opening.start:
                message = f"this `{opening.kind}` is never closed: expected `{closer}`"
                return SourceError(opening.start, opening.end, message)
    message = f"expected {wanted or 'more'} after {_show(previous)}"
    if outdented:
        message += "; the next line is not indented far enough to continue it"
    return SourceError(previous.start, previous.end, message)


def _extension(automaton: Automaton, previous: Token, found: Token) -> str | None:
    """The extension of Haskell that the text seems to use."""
    pending = [token for token in automaton.pending_tokens() if token.end > token.start]
    opened = next((each.kind for each in reversed(pending) if each.kind in "([{"), "")
    pair = previous.kind, found.kind
    if pair == ("if", "|"):
        return "a multi-way `if` (MultiWayIf) is"
    if opened == "{" and found.kind == ".." and previous.kind in "{,":
        return "`{..}` (RecordWildCards) is"
    if opened == "{" and previous.kind == "name" and found.kind in ",}" and automaton.accepts("="):
        is_label = [each.kind for each in pending[-2:]] in (["{", "name"], [",", "name"])
        return "a label without `=` (NamedFieldPuns) is" if is_label else None
    if opened == "(" and found.kind == "->" and automaton.accepts(")"):
        return "a view pattern (ViewPatterns) is"
    if found.kind == "@" and found.start > previous.end:
        return "a type application (TypeApplications) is"
    return None


def _expectation(automaton: Automaton, previous: Token) -> tuple[str | None, str | None]:
    """What should come next in words, and the token's kind if it is a single one."""
    if automaton.accepts(END):
        return None, None
    if automaton.accepts("if"):
        return "an expression", None
    for kind in _AWAITED:
        if automaton.accepts(kind) and not (kind == "}" and automaton.accepts(";")):
            return f"`{kind}`", kind
    if automaton.accepts("infixl"):
        return "a definition", None
    if automaton.accepts("_"):
        if previous.kind == "-":
            return "an expression", None
        return ("`}`", "}") if automaton.accepts("operator") else ("a pattern", None)
    if automaton.accepts("name"):
        return "a name", None
    if automaton.accepts("where"):
        return "`where`", None
    return ("an operator", None) if automaton.accepts("operator") else ("`}`", "}")


def _out_of_place(found: Token) -> str:
    if found.kind in _CLOSERS:
        return f"this `{found.kind}` closes nothing: there is no `{_CLOSERS[found.kind]}` before it"
    if found.kind in ("\\", "\\case", "if", "let", "case", "do"):
        return f"expected brackets around this {_show(found)} expression, as it is an argument"
    if found.kind == "=":
        return (
            "expected the end of the definition, but found another `=`: equality is `==`, "
            "and a new definition starts in the same column as the one before"
        )
    return f"expected an operator, an argument or the end of the line, but found {_show(found)}"


def _show(token: Token) -> str:
    if token.kind == "string":
        return "a string"
    return "a number" if token.kind in ("integer", "fraction") else f"`{shorten(token.text, 40)}`"
