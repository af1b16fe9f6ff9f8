"""What the checker accepts, what it rejects, and what it says."""

import re
from random import Random
from textwrap import dedent

import pytest

from efcore.studies.proofs.check import check_proofs
from programs import HASKELL, SAMPLES, problems, proof_script

DEFINITIONS = """\
twice f x = f (f x)
work = twice id []
app xs ys = case xs of { [] -> ys; h:t -> h : ✓(app t ys) }
"""
OMEGA = "(let o = o in o)"


def verdicts(source, **options):
    assert problems(source) == []
    return list(check_proofs(proof_script(source), **options))


def last(proof, **options):
    return verdicts(DEFINITIONS + dedent(proof), **options)[-1]


def step(left, relation, reasons, right):
    return f"proof p m n a b: {left} {relation} {right}\n  {relation} {{{reasons}}} {right}\n"


def complaints(verdict):
    return [each.message for each in verdict.remarks if each.kind == "wrong"]


def fixed(source, fix):
    start = source.rindex("proof ")
    begin, end = start + fix.span.start, start + fix.span.end
    indent = " " * (begin - source.rindex("\n", 0, begin) - 1)
    return source[:begin] + fix.text.replace("\n", "\n" + indent) + source[end:]


@pytest.mark.parametrize("heading", ["", HASKELL], ids=["plain", "haskell"])
@pytest.mark.parametrize("sample", ["07-proofs.ef", "08-published-proofs.ef"])
def test_the_samples_are_proved(sample, heading):
    found = {each.name: each for each in verdicts(heading + (SAMPLES / sample).read_text("utf-8"))}
    if knot := found.pop("knot", None):
        assert knot.rests_on == ["the assumption `hypothesis`", "the conjecture of section 4.5"]
        assert (knot.status, found.pop("hypothesis").status) == ("proved", "assumed")
    assert [(e.status, e.rests_on, e.remarks) for e in found.values()] == [
        ("proved", [], [])
    ] * len(found)


def test_any_other_number_of_ticks_in_a_sample_s_step_is_rejected():
    text = (SAMPLES / "07-proofs.ef").read_text("utf-8")
    counts = list(re.finditer(r"(\d+)✓", text))
    assert len(counts) > 5
    for count in counts:
        changed = text[: count.start()] + f"{int(count[1]) + 1}✓" + text[count.end() :]
        assert any(each.status != "proved" for each in verdicts(changed)), count


@pytest.mark.parametrize(
    ("left", "relation", "reasons", "right"),
    [
        ("case a : b of { h:t -> m t }", "<~>", "case-beta", "2✓(m b)"),
        ("case 3 of { 2 -> a; _ -> b }", "<~>", "case-beta", "let u = 3 in ✓b"),
        ("let x = a in m (x b)", ">~", "var-beta", "✓(m (a b))"),
        ("let x = a in 2✓a", ">~", "var-abs", "let x = a in x"),
        ("let x = a in m x x", ">~", "var-subst", "✓(m a a)"),
        ("(case a of { [] -> m; _ -> n }) b", "<~>", "case-E", "case a of { [] -> m b; _ -> n b }"),
        (
            "let { x = m a; y = n a } in ✓case x of { [] -> y; _ -> b }",
            "<~>",
            "case-E",
            "let x = m a in case x of { [] -> let y = n a in y; _ -> ✓b }",
        ),
        ("let { x = a : y; y = a : x } in m x y", "<~>", "value-copy", "let x = a : x in m x x"),
        (r"✓\x -> let y = [] in m x y", "<~>", "let-float-val", r"let y = [] in \x -> ✓(m x y)"),
        (OMEGA, ">~", "omega", "m a"),
        (f"m ({OMEGA} a)", ">~", "omega", "m (n b)"),
        (rf"let x = {OMEGA} in \y -> x y", "<~>", "omega-beta", rf"✓\y -> {OMEGA}"),
        (
            "let x = ✓(m a) in case b of { [] -> x; _ -> x a }",
            ">~",
            "tick-float",
            "✓let x = m a in case b of { [] -> x; _ -> x a }",
        ),
        ("case a of { [] -> 3✓b; _ -> ✓m }", ">~", "tick-elim", "case a of { [] -> ✓b; _ -> m }"),
        ("m (✓(n a)) b", ">~~", "ticks", "5✓(m (n a) b)"),
        ("6✓(m (m a))", "<~>", "value-beta twice, beta, beta", "twice m a"),
        ("twice m a", "<~>", "value-beta, beta", "6✓(m (m a))"),
    ],
)
def test_a_law_is_accepted(left, relation, reasons, right):
    verdict = last(step(left, relation, reasons, right))
    assert (verdict.status, verdict.remarks) == ("proved", [])


@pytest.mark.parametrize(
    ("proof", "expected"),
    [
        (
            step("let x = m a in n x (x b)", "<~>", "value-beta", "let x = m a in n x (2✓(m a b))"),
            "`x` is a suspension, not a value",
        ),
        (step("work", "<~>", "value-beta", "2✓(twice id [])"), "`work` is a suspension"),
        (
            step(
                "let y = (let x = m a in n x) in b y",
                ">~",
                "let-let, tick-elim",
                "let x = m a in let y = n x in b y",
            ),
            "1 tick too many",
        ),
        (
            step(
                r"✓\x -> let y = m a in x y", "<~>", "let-float-val", r"let y = m a in \x -> ✓(x y)"
            ),
            "`y` is not a value",
        ),
        (
            step("let x = m a in x x", "<~>", "inline", "3✓(m a (m a))"),
            "`x` is used more than once",
        ),
        (step("m a", ">~", "omega", OMEGA), "does not follow"),
        (step("m a", ">~", "tick-elim", "✓(m a)"), "1 tick too many"),
        (step("m a", "<~>", "beta", "n a"), "`beta` fits no part of this step"),
        (step("m a", "<~>", "betta", "m a"), "`betta` is neither a law nor an earlier proof"),
        (step("m a", "<~>", "p", "m a"), "`p` is neither a law nor an earlier proof"),
        (step(r"(\ !x -> x) a", "<~>", "beta", "a"), "beyond the theory"),
        ("proof p a: ✓a <~> a\n  >~ {tick-elim} a", "this chain has to show `<~>`"),
        ("proof p a b: a >~ a\n  b\n  >~ {} b", "the chain has to begin at `a`"),
        ("proof beta a: a >~ a", "`beta` is the name of a law"),
    ],
)
def test_a_wrong_proof_is_told_why(proof, expected):
    verdict = last(proof)
    assert verdict.status == "failed"
    assert expected in complaints(verdict)[0]


REPEAT = """
    again x = x : again x
    broken x = x : rest (broken x)
    rest xs = case xs of { h:t -> t }
    proof skipping x: rest (again x) >~ again x
      <~> {value-beta rest, beta, inline} 7✓case again x of { h:t -> t }
      >~ {value-beta again, beta, case-beta, inline, tick-elim} again x
    proof unskipping x: again x >~~ rest (again x)
      >~~ {ticks, inline, case-beta, beta, value-beta again} 7✓case again x of { h:t -> t }
      <~> {value-beta rest, beta, inline} rest (again x)
    proof p: again >~ broken
      by theorem
      REASON \\x -> x : rest (again x)
"""


@pytest.mark.parametrize(
    ("reason", "expected"),
    [
        (">~ {skipping}", "does not follow by `skipping`"),
        (">~ {unskipping}", "shows only `>~~`"),
        (">~~ {unskipping}", "has to show `>~`"),
    ],
)
def test_the_false_argument_of_section_6_1(reason, expected):
    *lemmas, verdict = verdicts(dedent(REPEAT).replace("REASON", reason))
    assert [each.status for each in (*lemmas, verdict)] == ["proved", "proved", "failed"]
    assert expected in complaints(verdict)[0]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("f x = x\ng x = f x\nproof p: f >~ g\n  by theorem", "must not use `f`"),
        ("g x = x\nproof p: work >~ g\n  by theorem", "`work` is a suspension"),
        ("proof p a: twice >~ a\n  by theorem", "two top-level names"),
        ("f x = x\nproof p: (f, twice) >~ (app, app)\n  by theorem", "a name is given twice"),
        (
            "proof p a: a >~ twice\n  by induction\n  left\n    <~> {} a\n  right",
            "with a tick in front",
        ),
        (
            "proof p a: ✓a >~ ✓twice\n  by induction\n  left\n    <~> {} ✓a",
            "the chains do not end in the same context",
        ),
        (
            "proof p x: app x x >~ app x x\n  by induction\n  right\n    >~ {?} ✓(app x x)",
            "has to show `<~>`",
        ),
        (f"proof p a: a <~> {OMEGA}\n  by diverge\n  >~~ {{ticks}} ✓a", "has to show `>~`"),
        ("proof p a: a <~> twice\n  by diverge", "is related to `let x = x in x`"),
    ],
)
def test_a_method_s_conditions(source, expected):
    verdict = last(source)
    assert verdict.status == "failed"
    assert expected in complaints(verdict)[0]


def test_an_induction_s_renaming_is_checked():
    text = (SAMPLES / "07-proofs.ef").read_text("utf-8").replace("[t/xs]", "[h/xs]")
    assert complaints(verdicts(text)[1]) == ["the chains recur at `[t/xs]`"]


@pytest.mark.parametrize(
    "proof",
    [
        f"spin x = spin x\nproof p a: spin a <~> {OMEGA}\n  by diverge\n"
        "  >~ {value-beta, beta, tick-elim} ✓(spin a)",
        f"proof p a: case [] of {{ h:t -> a }} <~> {OMEGA}\n  by imp-omega\n"
        f"  >~ {{case-beta}} {OMEGA}",
        """
        evens xs = case xs of { [] -> []; h:t -> h : ✓(odds t) }
        odds xs = case xs of { [] -> ✓[]; h:t -> evens t }
        evens' xs = case xs of { [] -> []; h:t -> h : odds' t }
        odds' xs = case xs of { [] -> []; h:t -> evens' t }
        proof mutual: (evens, odds) >~ (evens', odds')
          by theorem
          >~ {tick-elim} ( \\xs -> case xs of { [] -> []; h:t -> h : odds t }
                         , \\xs -> case xs of { [] -> []; h:t -> evens t } )
        proof p a: odds a >~ odds' a
          >~ {mutual} odds' a
        """,
        # The outer ticks pay for the float, and are then cancelled.
        r"""
        proof p m: \x -> let y = [] in m x y >~ \x -> let y = [] in m x y
          ✓\x -> let y = [] in m x y
          <~> {let-float-val} let y = [] in \x -> ✓(m x y)
          <~> {let-float-val} ✓\x -> let y = [] in m x y
        """,
    ],
)
def test_a_method_is_accepted(proof):
    verdict = last(proof)
    assert (verdict.status, verdict.remarks) == ("proved", [])


def test_an_improvement_is_a_lemma_in_one_direction_only():
    lemma = "proof less a: ✓a >~ a\n  >~ {tick-elim} a\n"
    assert last(lemma + step("m (✓a)", ">~", "less", "m (2✓a)")).status == "failed"
    assert last(lemma + step("m (2✓a)", ">~", "less", "m (✓a)")).status == "proved"


def test_a_hole_leaves_the_rest_checked_and_its_users_unproved():
    source = "proof q a: a >~ a\n  >~ {?} 3✓a\n  <~> {} 2✓a\n  >~ {tick-elim} a\n"
    first, second = verdicts(source + step("m", ">~", "q", "m"))
    assert [each.kind for each in first.remarks] == ["hole", "wrong"]
    assert (second.status, second.remarks[0].message) == ("unfinished", "`q` has not been proved")
    assert verdicts(source.replace("2✓", "3✓"))[0].status == "unfinished"


def test_what_a_lemma_rests_on_is_passed_on():
    source = "assume given a: a >~ twice\n" + step("m b", ">~", "given", "twice b")
    source = source.replace("proof p", "proof q") + step("n a", ">~", "q", "twice a")
    assert last(source).rests_on == ["the assumption `given`"]


def test_a_term_with_an_error_is_not_taken_for_a_loop():
    source = "proof p a: missing >~ a\n  >~ {omega} a\n"
    assert [each.status for each in check_proofs(proof_script(source))] == ["failed"]


UNFOLDING = "value-beta twice, beta, beta"


@pytest.mark.parametrize(
    ("wrong", "message", "right"),
    [
        (f"<~> {{{UNFOLDING}}} 4✓(m (m a))", "has 2 ticks too few in front", "} 6✓(m (m a))"),
        (f"<~> {{{UNFOLDING}}} m (m a)", "has 6 ticks too few in front", "} 6✓(m (m a))"),
        (f"<~> {{{UNFOLDING}}} 6✓(m (✓(m a)))", "a part of this term has 1 tick", "} 6✓(m (m a))"),
        (f"<~> {{{UNFOLDING}}} m a", "which gives `6✓(m (m a))`", "} 6✓(m (m a))"),
        ("<~> {inline, beta, beta} 6✓(m (m a))", "it does by", "{value-beta, beta, beta}"),
        ("<~> {value-β, beta, beta} 6✓(m (m a))", "neither a law", "{value-beta, beta, beta}"),
        (f"<~> {{{UNFOLDING}, tick-elim}} m (m a)", "shows only `>~`", ">~ {value-beta"),
    ],
)
def test_a_fix_puts_a_step_right(wrong, message, right):
    source = DEFINITIONS + f"proof p m a: twice m a >~ b\n  {wrong}\nb = []\n"
    remark = verdicts(source)[0].remarks[0]
    assert message in remark.message
    mended = fixed(source, remark.fixes[0])
    assert right in mended
    assert complaints(verdicts(mended)[0]) == []


def test_a_false_step_gets_a_counterexample():
    proof = "proof p x y: app x y >~ app y x\n  >~ {value-beta} app y x"
    assert "The step is false" in complaints(last(proof, counterexamples=True))[0]
    true = "proof p m a: twice m a >~ m (m a)\n  >~ {case-beta} m (m a)"
    assert "false" not in complaints(last(true, counterexamples=True))[0]


@pytest.mark.parametrize("heading", ["", HASKELL], ids=["plain", "haskell"])
@pytest.mark.parametrize(
    "start",
    [
        "app (app x y) (twice (app y) x)",
        "foldr (:) y (map id x)",
        r"✓\z -> let { k = \w -> w; v = k; u = [] } in (v z, if x then u else reverse [1, 2])",
        "let { p = Just x; q = p } in case q of { Nothing -> 0 : y; Just (h:_) -> h + 1 }",
        "[a | a <- x, even a] ++ zip x y",
    ],
)
def test_every_suggested_line_is_accepted(start, heading):
    source, random = heading + DEFINITIONS + f"proof p x y: {start} >~ x\n", Random(start)
    for _ in range(4):
        (opening,) = verdicts(source)[0].openings
        lines = [
            f"  {e.relation} {{{e.reasons}}}\n    " + e.term.replace("\n", "\n    ") + "\n"
            for e in opening.steps
        ]
        for line in random.sample(lines, min(3, len(lines))):
            assert complaints(verdicts(source + line)[0]) == [], source + line
        source += line


def test_the_line_that_finishes_a_proof_comes_first():
    text = (SAMPLES / "07-proofs.ef").read_text("utf-8")
    text = re.sub(r"    >~ \{tick-elim\}\n.*?(?=  right)", "", text, count=1, flags=re.S)
    unfinished = verdicts(text)[1]
    assert unfinished.status == "unfinished"
    assert unfinished.openings[0].steps[0].title == "Finish by tick-elim"
