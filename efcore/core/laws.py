"""The laws of Moran and Sands's tick algebra, for the proof checker and the refactorings alike."""

from enum import StrEnum
from typing import Final, NamedTuple


class Relation(StrEnum):
    """Each implies the next."""

    EQUAL = "<~>"
    IMPROVED = ">~"
    CONSTANT = ">~~"

    @property
    def meaning(self) -> str:
        return _MEANINGS[self]

    def implies(self, other: "Relation") -> bool:
        return list(Relation).index(self) <= list(Relation).index(other)

    def then(self, other: "Relation") -> "Relation":
        return other if self.implies(other) else self


_MEANINGS: Final = {
    Relation.EQUAL: "costs exactly as much as",
    Relation.IMPROVED: "is improved by",
    Relation.CONSTANT: "is improved, within a constant factor, by",
}


class Law(NamedTuple):
    """`left relation right`, in which `ticks` are those that stand for the steps it takes out.

    In a statement V is a lambda or a constructor, B is some bindings, Ω is `let x = x in x`,
    C[ ] is any context, and E[ ] is one whose hole is evaluated first.
    """

    name: str
    title: str
    left: str
    relation: Relation
    right: str
    source: str
    condition: str = ""
    ticks: int = 0
    is_conjecture: bool = False

    @property
    def statement(self) -> str:
        ticks = "✓" if self.ticks == 1 else f"{self.ticks}✓"
        return f"{self.left} {self.relation} {self.right}".replace("§", ticks)


_EQUAL, _IMPROVED = Relation.EQUAL, Relation.IMPROVED

# fmt: off
TICK_ELIM: Final = Law("tick-elim", "✓-elim", "✓M", _IMPROVED, "M", "section 4")
BETA: Final = Law("beta", "β", "(\\x -> M) y", _EQUAL, "§M[y/x]", "Figure 2", ticks=2)
CASE_BETA: Final = Law(
    "case-beta", "case-β", "case K ys of {K xs -> M; …}", _EQUAL, "§M[ys/xs]", "Figure 2", ticks=2)
VALUE_BETA: Final = Law(
    "value-beta", "value-β", "let x = V in C[x]", _EQUAL, "let x = V in C[§V]", "Figure 2",
    "V is a lambda, or a constructor of variables", 2)
VAR_BETA: Final = Law(
    "var-beta", "var-β", "let x = z in C[x]", _IMPROVED, "let x = z in C[z]", "Figure 2")
VAR_ABS: Final = Law(
    "var-abs", "var-abs", "let x = z in C[§z]", _IMPROVED, "let x = z in C[x]", "Figure 2", ticks=2)
VAR_SUBST: Final = Law(
    "var-subst", "var-subst", "let x = z; B in N", _IMPROVED, "let x = z; B[z/x] in N[z/x]",
    "Figure 2")
CASE_E: Final = Law(
    "case-E", "case-E", "E[case M of {p -> N; …}]", _EQUAL, "case M of {p -> E[N]; …}", "Figure 3",
    "E binds no variable of M")
LET_E: Final = Law(
    "let-E", "let-E", "E[let B in N]", _EQUAL, "let B in E[N]", "Figure 3",
    "E binds no variable of B. A tick is a `let` with no bindings")
GC: Final = Law(
    "gc", "gc", "let B; B' in N", _EQUAL, "let B' in N", "Figure 4", "Neither B' nor N uses B")
LET_FLATTEN: Final = Law(
    "let-flatten", "let-flatten", "let B in let B' in N", _EQUAL, "§let B; B' in N", "Figure 4",
    ticks=1)
LET_LET: Final = Law(
    "let-let", "let-let", "let x = (let B; B' in M) in N", _EQUAL,
    "let x = (let B' in M); B in N", "Figure 4", "B does not use B'")
LET_FLOAT_VAL: Final = Law(
    "let-float-val", "let-float-val", "§\\x -> let B; B' in N", _EQUAL,
    "let B in \\x -> let B' in N", "Figure 4", "B binds only values, and uses neither x nor B'", 1)
INLINE: Final = Law(
    "inline", "inline", "let x = M; B in E[x]", _EQUAL, "let B in E[§M]",
    "Figure 4, and inline-E of section 4.2", "x is used nowhere else", 2)
VALUE_COPY: Final = Law(
    "value-copy", "value-copy", "let xs = Vs; ys = Ws; B in N", _EQUAL,
    "(let xs = Vs; B in N)[xs/ys]", "Figure 4", "Vs and Ws are values, and Vs[xs/ys] is Ws[xs/ys]")
OMEGA: Final = Law("omega", "Ω", "Ω", _IMPROVED, "M", "Figure 5")
OMEGA_E: Final = Law("omega-E", "Ω-E", "E[Ω]", _EQUAL, "Ω", "a consequence of Figure 5")
OMEGA_BETA: Final = Law(
    "omega-beta", "Ω-β", "let x = Ω in C[x]", _EQUAL, "let x = Ω in C[Ω]", "Figure 5")
LET_FLOAT_OMEGA: Final = Law(
    "let-float-omega", "let-float-Ω", "§\\x -> let y = Ω; B in N", _EQUAL,
    "let y = Ω in \\x -> let B in N", "Figure 5", ticks=1)
TICK_FLOAT: Final = Law(
    "tick-float", "✓-float", "C[✓M]", _IMPROVED, "✓C[M]", "Figure 5",
    "C is strict: it is an E, or needs its hole in every branch")
BETA_EXPAND: Final = Law(
    "beta-expand", "β-expand", "let x = M in C[§M]", _IMPROVED, "let x = M in C[x]", "Figure 6",
    ticks=2, is_conjecture=True)
TICKS: Final = Law(
    "ticks", "ticks", "M", Relation.CONSTANT, "N", "Lemma 4.2", "M and N differ only in ticks")
# fmt: on

LAWS: Final = {each.name: each for each in list(globals().values()) if isinstance(each, Law)}

BOOKKEEPING: Final = (LET_E, LET_FLATTEN, LET_LET, GC, OMEGA_E)
"""The checker applies these by itself, so a step need not name them."""


class Method(NamedTuple):
    """A rule of inference, which a proof names after `by`."""

    name: str
    statement: str
    source: str


THEOREM: Final = Method(
    "theorem",
    "If the body of f >~ the body of g with f in place of g, then f >~ g. So too for <~>",
    "Theorem 6.1, the Improvement Theorem",
)
INDUCTION: Final = Method(
    "induction",
    "If M >~ ✓C[M'] and N <~> ✓C[N'], where M' and N' are M and N of other variables, then M >~ N",
    "Theorem 6.3, improvement induction",
)
IMP_OMEGA: Final = Method("imp-omega", "If M >~ Ω, then M <~> Ω", "Figure 5")
DIVERGE: Final = Method("diverge", "If M >~ ✓M, then M <~> Ω", "Figure 5")
METHODS: Final = {each.name: each for each in (THEOREM, INDUCTION, IMP_OMEGA, DIVERGE)}
