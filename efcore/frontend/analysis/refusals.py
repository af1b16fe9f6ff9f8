"""The parts of Haskell that Ef does not have, and what to say about each."""

from typing import Final

from efcore.frontend.analysis.written_types import CLASSES

_REASONS: Final = {
    "reads input, and an Ef program never does": """
        getLine getChar getContents interact readLn readIO readFile getArgs
    """,
    "works on files, and an Ef program only writes text": "writeFile appendFile ioError userError",
    "needs a monad, and Ef has only actions that write text": """
        >>= =<< >=> <=< mapM forM sequence sequenceA traverse <*> <* *> liftA2 liftM liftM2 ap
        fail guard join foldM foldM_ filterM replicateM zipWithM forever mplus mzero msum
    """,
    "is chosen by its type, and Ef has no types": """
        minBound maxBound toEnum mempty reads readsPrec readParen lex
    """,
    "needs `Rational`, and Ef has only integers and `Double`": "toRational fromRational",
    "is not supported: Ef does not take a `Double` apart": """
        decodeFloat encodeFloat significand exponent scaleFloat floatRadix floatDigits floatRange
        isDenormalized isIEEE
    """,
}
_BY_NAME: Final = {name: reason for reason, names in _REASONS.items() for name in names.split()}
_WITH_AN_OUTPUT_FORM: Final = ("mapM", "forM", "sequence", "replicateM", "zipWithM")
_ONLY_IN_PLAIN_EF: Final = ("quote", "quoteCase", "isPair")
_KEYWORDS: Final = {
    "class": "type classes are not supported",
    "instance": "type classes are not supported",
    "module": "a header is written `module Name where`, before everything else in the file",
    "type": "a synonym is written `type Name = …`, in a file that has nothing else named `type`",
    "newtype": "this is written `newtype Name = Constructor Field`",
}

MODE_EXTENSIONS: Final = ("Haskell2010", "Haskell98", "GHC2021", "GHC2024")
# With any other extension, a program either means the same or uses syntax that is refused.
CHANGES_MEANING: Final = frozenset(
    """
    Strict StrictData RebindableSyntax OverloadedLists NegativeLiterals LexicalNegation NumDecimals
    CPP NoBangPatterns OverloadedRecordDot ApplicativeDo MonadComprehensions MagicHash Arrows
    TemplateHaskell QuasiQuotes NoFieldSelectors DuplicateRecordFields
    """.split()  # noqa: SIM905
)

UNLIKE_TYPES: Final = {
    "Float": "Ef has no `Float`. It computes with `Double`, so more digits print than in GHC",
    "Rational": "Ef has no `Rational`. It computes with `Double`, so results will not be exact",
}


def why_unsupported(name: str, haskell: bool) -> str | None:
    """Of a name that is not defined."""
    if haskell and name in CLASSES:
        example = "toEnum 65 :: Char" if name == "toEnum" else f"{name} :: Int"
        return (
            f"`{name}` is chosen by its type, which must be written, as in `({example})`, "
            "and be `Int`, `Char` or an enumeration that derives its instance"
        )
    if name in _BY_NAME:
        advice = f". For output, use `{name}_`" * (haskell and name in _WITH_AN_OUTPUT_FORM)
        return f"`{name}` {_BY_NAME[name]}{advice}"
    if haskell and name in _ONLY_IN_PLAIN_EF:
        return f"`{name}` is only in plain Ef, where values are made of pairs"
    return (
        f"`{name}` is not defined, and as a keyword: {_KEYWORDS[name]}"
        if name in _KEYWORDS
        else None
    )
