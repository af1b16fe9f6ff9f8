"""Writes a derivation as text, as Markdown and as LaTeX, a line at a time."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Final

from efcore.studies.stepping.lines import Line, Marked, Wait

Highlight = Callable[[str], str]

_GREEK: Final = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi "
    "ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi "
    "ΣSigma ΦPhi ΨPsi ΩOmega"
)
_LATEX: Final = str.maketrans(
    {each: "\\" + each for each in "#$%&_{}"}
    | {each: f"\\symbol{{{ord(each)}}}" for each in "\\^~"}
    | {each[0]: f"$\\{each[1:]}$" for each in _GREEK.split()}
    | {"…": "\\ldots{}", "✓": "$\\surd$", "'": "\\textquotesingle{}", "`": "\\textasciigrave{}"}
)
# A guard comes last, and may have backticks of its own.
_QUOTED: Final = re.compile(r"(?<= needs )`(.*)`$|`([^`]*)`")
_LONGEST_UNDERLINE: Final = 50


def _wait(wait: Wait, term: Callable[[Marked], str], words: Callable[[str], str]) -> str:
    return words(wait.text) + (words(", which is ") + term(wait.state) if wait.state else "")


def as_text(lines: Iterable[Line], highlight: Highlight) -> Iterator[str]:
    def term(marked: Marked) -> str:
        return marked.before + (marked.redex and highlight(marked.redex)) + marked.after

    for line in lines:
        if line.reason:
            yield f"= {{ {line.reason.text} }}"
        yield "  " + term(line.term).replace("\n", "\n  ")
        for wait in line.waits:
            yield "    -- " + " ".join(_wait(wait, term, str).split("\n"))


def as_markdown(lines: Iterable[Line]) -> Iterator[str]:
    """One block of code, with a fence longer than any run of backticks in it."""
    written = list(as_text(lines, lambda redex: f"‹{redex}›"))
    longest = max([len(run) for each in written for run in re.findall("`+", each)], default=0)
    fence = "`" * max(3, longest + 1)
    yield from (fence + "haskell", *written, fence)


def as_latex(lines: Iterable[Line]) -> Iterator[str]:
    """It needs no package. An underlined redex cannot wrap, so a long one is slanted."""

    def code(text: str) -> str:
        return " ".join(text.split("\n")).translate(_LATEX)

    def term(marked: Marked) -> str:
        command = "\\underline" if len(marked.redex) <= _LONGEST_UNDERLINE else "\\textsl"
        redex = marked.redex and f"{command}{{{code(marked.redex)}}}"
        return f"\\texttt{{{code(marked.before)}{redex}{code(marked.after)}}}"

    def words(text: str) -> str:
        return _QUOTED.sub(lambda found: term(Marked(found[1] or found[2])), text)

    spacing = "\\frenchspacing\\setlength{\\itemsep}{0pt}\\setlength{\\parsep}{1pt}"
    yield f"\\begin{{list}}{{}}{{\\raggedright{spacing}}}"
    for line in lines:
        if line.reason:
            text = line.reason.text
            reason = words(text) if line.reason.is_prose else term(Marked(text))
            yield f"\\item[$=$] \\quad\\{{\\,{reason}\\,\\}}"
        yield f"\\item {term(line.term)}"
        for wait in line.waits:
            yield f"\\item \\quad{{\\small {_wait(wait, term, words)}}}"
    yield "\\end{list}"
