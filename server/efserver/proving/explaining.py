"""Markdown that states a law, a method, a relation or a lemma."""

import re
from typing import Final

from efcore.core.laws import BOOKKEEPING, LAWS, METHODS, Law, Method, Relation
from efcore.frontend.analysis.lemmas import mentions_at, proof_in
from efcore.frontend.analysis.module import Module, Placed
from efcore.frontend.syntax import tree
from efcore.frontend.syntax.proof_tree import Word
from efserver.background.proofs import Judged
from efserver.wire import markdown

_LETTERS: Final = {
    r"\b[MN]\b": "`{}` is any term",
    r"\bV\b": "`V` is a lambda or a constructor",
    r"\bK\b": "`K` is a constructor",
    r"\bB\b": "`B` is some bindings",
    r"\bC\[": "`C[ ]` is a term with holes",
    r"\bE\[": "`E[ ]` is a term whose hole is evaluated first",
    "Ω": "`Ω` is `let x = x in x`",
    r"\[(\w+)/(\w+)\]": "`{}` puts `{}` for `{}`",
    "✓": "`✓` is one step",
}
_RELATIONS: Final = {
    Relation.EQUAL: "In every program, the two take the same number of ticks.",
    Relation.IMPROVED: "In every program that finishes with `M`, `N` takes no more ticks.",
    Relation.CONSTANT: "In every program that finishes with `M`, `N` takes at most a fixed "
    "multiple of its ticks.",
}


def about_word(
    module: Module, placed: Placed, offset: int, proofs: list[Judged]
) -> tuple[Word, str] | None:
    proof, at = proof_in(placed), offset - placed.offset
    words = (each for each in tree.walk(proof) if isinstance(each, Word))
    word = next((each for each in words if each.start <= at < each.end), None)
    if word is None:
        return None
    if mentions := mentions_at(module, offset):
        return word, about_lemma(mentions[0].placed, proofs)
    if word is proof.method and word.text in METHODS:
        return word, about_method(METHODS[word.text])
    if word.text in LAWS:
        return word, about_law(LAWS[word.text])
    if word.text in list(Relation):
        relation = Relation(word.text)
        return word, f"`M {relation} N`: `M` {relation.meaning} `N`.\n\n{_RELATIONS[relation]}"
    return None


def about_law(law: Law) -> str:
    parts = [markdown.block(law.statement)]
    if law.condition:
        parts.append(markdown.prose(f"Condition: {law.condition}."))
    parts.append(_key_to(law.statement, law.condition))
    if law.is_conjecture:
        parts.append("**A conjecture**: every proof that uses it says so.")
    if law in BOOKKEEPING:
        parts.append("A step need not name it.")
    parts.append(f"**{markdown.prose(law.title)}** · {_source(law.source)}")
    return "\n\n".join(filter(None, parts))


def about_method(method: Method) -> str:
    parts = [markdown.prose(method.statement + "."), _key_to(method.statement)]
    return "\n\n".join(filter(None, [*parts, _source(method.source)]))


def statement_of(placed: Placed) -> str:
    return placed.unit.text[: proof_in(placed).right.end]


def about_lemma(placed: Placed, proofs: list[Judged]) -> str:
    checked = next((each.checked for each in proofs if each.placed is placed), None)
    status = checked.summary[0].upper() + checked.summary[1:] + "." if checked else "Checking…"
    return f"{markdown.block(statement_of(placed))}\n\n{markdown.prose(status)}"


def _source(source: str) -> str:
    return markdown.prose(f"Moran and Sands, {source}")


def _key_to(statement: str, condition: str = "") -> str:
    """What each letter that it uses stands for, unless its condition has said."""
    meanings = [
        meaning.format(found.group(), *found.groups())
        for pattern, meaning in _LETTERS.items()
        if (found := re.search(pattern, statement))
        and not condition.startswith(f"{found.group()[0]} is ")
    ]
    if re.search(r"\bM\b", statement) and re.search(r"\bN\b", statement):
        meanings[0] = "`M` and `N` are any terms"
    return "; ".join(meanings) + "." * bool(meanings)
