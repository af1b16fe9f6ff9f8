"""The formatter, from text to text."""

from efcore.frontend.analysis.outline import Outline
from efcore.frontend.formatting.document import format_text
from efcore.frontend.syntax.dialect import Dialect


def formatting(text, haskell=False, selection=None):
    outline = Outline("<test>", text, {}, Dialect(haskell))
    return format_text(text, outline.dialect, selection, parses=outline.parses)


def formatted(text, haskell=False, selection=None):
    return formatting(text, haskell, selection).applied_to(text)
