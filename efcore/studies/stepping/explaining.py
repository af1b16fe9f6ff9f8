"""Puts into words why a step is taken, and why a call is waiting."""

from typing import Final

from efcore.core.atoms import show_briefly
from efcore.core.constructors import NIL, TRUE, infix_form
from efcore.core.phrases import Passage, Script
from efcore.core.terms import Global, Lit, Site
from efcore.library import TEXT, is_library, known_as, range_endings
from efcore.studies.stepping import forms
from efcore.studies.stepping.events import Event, Match
from efcore.studies.stepping.forms import Heap, Piece, Thing
from efcore.studies.stepping.lines import Reason

_ORDINALS: Final = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_TITLES: Final = {
    "lambda": "the lambda",
    "case": "`case`",
    "generator": "the comprehension",
    "constructor": "the constructor",
    "field": "the record update",
}


def passage_of(match: Match) -> Passage:
    return match.head.note.context.passage


def library_function(site: Site | None) -> str | None:
    return known_as(site.unit) if site and is_library(site.unit.module) else None


def reason_for(event: Event, heap: Heap, script: Script) -> Reason:
    kind, source = "choice", event.site
    if event.constant is not None:
        kind, text = "constant", script.constants[event.constant].text
    elif event.match is not None and event.chosen is not None:
        passage, result, head = passage_of(event.match), event.chosen.result, event.chosen.head
        if passage.key and range_endings(passage.key):
            is_empty = isinstance(head, Lit) and head.value is NIL
            text = "the range is empty" if is_empty else "the next item of the range"
            text = "definition of the range" if isinstance(head, Global) else text
            return Reason("range", text, None, event.caller)
        if passage.kind == "generator":
            text = _drawing(event.match, heap)
        elif passage.kind == "field":
            text = (
                f"`{passage.name}` selects its field" if passage.name else "the record is updated"
            )
        elif result is None:
            text = f"definition of {title(passage)}"
        else:
            kind, text = "equation", result.text
    else:
        (kind, text), source = _operation(heap.form(event.redex), heap), None
    return Reason(kind, text, source, event.caller, library_function(event.site))


def with_result(reason: Reason, result: forms.Form) -> Reason:
    """An operation on atoms is written as an equation, with what the machine made of it."""
    if reason.kind == "primitive" and isinstance(result, forms.Value):
        return reason._replace(text=f"{reason.text} = {show_briefly(result.atom)}")
    return reason


def _drawing(match: Match, heap: Heap) -> str:
    has_item = isinstance(heap.resolved(match.values[0])[1], forms.Data)
    return "the comprehension " + ("takes its next item" if has_item else "has no more items")


def _operation(form: forms.Form, heap: Heap) -> tuple[str, str]:
    assert isinstance(form, forms.Operate)
    values = [heap.resolved(each)[1] for each in form.operands]
    if form.name in ("if", "&&", "||"):
        tested = "the condition" if form.name == "if" else f"the left side of `{form.name}`"
        return "choice", f"{tested} is {values[0] == forms.Value(TRUE)}"
    atoms = [show_briefly(each.atom) if isinstance(each, forms.Value) else None for each in values]
    return operation_on(form.name, atoms)


def operation_on(name: str, atoms: list[str | None]) -> tuple[str, str]:
    """The kind and the text of a primitive's step. An operand that is no atom is None."""
    words = [f"({text})" if text[0] == "-" else text for text in atoms if text]
    if len(words) < len(atoms):
        return "choice", f"definition of `{name}`"
    return "primitive", f" {infix_form(name)} ".join(words) if words[1:] else f"{name} {words[0]}"


def title(passage: Passage) -> str:
    if passage.key and range_endings(passage.key):
        return "the range"
    if passage.key:
        return f"`{library_function(passage.site) or passage.name}`"
    return f"`{passage.name}`" if passage.name else _TITLES.get(passage.kind, "the function")


def guard_of(match: Match, heap: Heap) -> str | None:
    """The guard that it is testing, as it is written."""
    form = heap.resolved(heap.level(match.height))[1]
    site = heap.site(heap.level(match.height)) if isinstance(form, Piece) else None
    site = form.site if isinstance(form, forms.Operate) else site
    return passage_of(match).plumbing.get(site) if site else None


def need_of(match: Match, awaited: Thing | None, heap: Heap) -> str:
    passage, guard = passage_of(match), guard_of(match, heap)
    if passage.key and range_endings(passage.key):
        return "the range needs its bounds"
    if passage.site.unit.module == TEXT:
        return f"{title(passage)} needs its argument"
    if guard:
        return f"{title(passage)} needs `{guard}`"
    if passage.kind == "projection":
        return f"`{passage.name}` needs the value that its pattern is matched against"
    if passage.kind == "generator" or not passage.arity:
        wanted = "its list" if passage.kind == "generator" else "the value that it tests"
        return f"{title(passage)} needs {wanted}"
    places = [heap.resolved(each)[0] for each in match.values]
    target = None if awaited is None else heap.resolved(awaited)[0]
    if target not in places:
        several = "s" * (passage.arity > 1)
        return f"{title(passage)} needs more of its argument{several}"
    return f"{title(passage)} needs {_parameter(passage, places.index(target))}"


def _parameter(passage: Passage, index: int) -> str:
    noun, kin = (
        ("list", passage.lists) if index in passage.lists else ("argument", range(passage.arity))
    )
    if len(kin) == 1:
        return f"its {noun}"
    place = kin.index(index)
    return f"its {_ORDINALS[place]} {noun}" if place < len(_ORDINALS) else f"{noun} {place + 1}"
