"""Asks the improvement check whether a wrong step is false, and not merely unjustified."""

from collections.abc import Sequence
from typing import Final

from efcore.core import terms
from efcore.core.laws import Relation
from efcore.core.pretty import Vocabulary
from efcore.core.program import Code, Program
from efcore.core.terms import Key, Site, Variable
from efcore.core.types import WrittenTypes
from efcore.evaluation.results import Json, Limits
from efcore.evaluation.wording import counted
from efcore.studies.improvement.check import check_improvement
from efcore.studies.proofs.kernel.reading import Definitions
from efcore.studies.proofs.kernel.syntax import Term, fresh
from efcore.studies.proofs.presenting import literally

_LIMITS: Final = Limits(max_steps=20_000, timeout=1.0)
_NAMES: Final = ("before", "after")


def counterexample(
    sides: tuple[Term, Term],
    relation: Relation,
    parameters: Sequence[Variable],
    definitions: Definitions,
    vocabulary: Vocabulary,
) -> str | None:
    """As a sentence. The two terms are taken as functions of the proof's parameters."""
    programs = [
        _program(*each, parameters, definitions) for each in zip(_NAMES, sides, strict=True)
    ]
    for old, new in [(0, 1), (1, 0)][: 1 + (relation is Relation.EQUAL)]:
        report = check_improvement(
            (programs[old], programs[new]),
            (_NAMES[old], _NAMES[new]),
            vocabulary,
            WrittenTypes({}, {}),
            _LIMITS,
        )
        is_false = report["verdict"] == "differ" or relation is not Relation.CONSTANT
        if is_false and (example := report["counterexample"]):
            runs = [_run(each, report["verdict"] != "differ") for each in example.values()]
            of = f", as functions of `{' '.join(each.name for each in parameters)}`"
            return (
                f"The step is false: if `before` and `after` are its terms{of * bool(parameters)},"
                f" then {runs[old]}, but {runs[new]}"
            )
    return None


def _run(side: Json, with_cost: bool) -> str:
    cost = "" if side["ticks"] is None or not with_cost else f" in {counted(side['ticks'], 'tick')}"
    return f"`{side['expression']}` gives {side['result']}{cost}"


def _program(
    name: str, term: Term, parameters: Sequence[Variable], definitions: Definitions
) -> Program:
    main = literally(fresh(term))
    for parameter in reversed(parameters):
        main = terms.Lam(None, parameter, main)
    keys = definitions.reached_from(list(term.free)) & definitions.written.keys()
    needed = {key: definitions.written[key] for key in keys}
    key = Key("<proof>", name)
    return Program(Code(terms.Global(None, key)), needed | {key: Code(main)}, Site(key, 0, 0))
