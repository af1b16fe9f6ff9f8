import pickle

import pytest

from efcore.core.terms import Lam
from efcore.frontend.refactoring.offers import refactorings_at
from programs import HASKELL, problems, proof_script, session, value

SOURCE = """\
app = \\xs ys -> case xs of {[] -> ys; h:t -> h : ✓(app t ys)}

assume app-nil x:✓x >~~ x

proof assoc x y: app x y >~ x ++ y
  by induction [t/x] [l/x, r/y]
  left  app x y  -- why
    <~> {value-beta app, case-E, gc (++)} 2✓case x of
          [] -> y
          h:t -> h
    >~✓x
  right
    <~> {?} let {a = x;
  b = y} in a
"""


def outline(source):
    (proof,) = proof_script(source).proofs
    chains = [
        [chain.first and chain.first.text, *[step.term.text for step in chain.steps]]
        for chain in proof.chains
    ]
    return proof.right.text, *chains


@pytest.mark.parametrize("mode", ["", HASKELL])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_the_parts_of_a_proof(mode, ending):
    source = (mode + SOURCE).replace("\n", ending)
    assert problems(source, "error", "warning") == []
    script = pickle.loads(pickle.dumps(proof_script(source)))
    assumed, proof = script.proofs
    assert (assumed.name.text, assumed.is_assumption, assumed.relation) == ("app-nil", True, ">~~")
    assert [each for each, _ in proof.renamings] == [{"x": "t"}, {"x": "l", "y": "r"}]
    left, right = proof.chains
    reasons = [(e.name.text, e.variable and e.variable.text) for e in left.steps[0].reasons]
    assert reasons == [("value-beta", "app"), ("case-E", None), ("gc", "++")]
    assert (left.label.text, left.first.text, left.steps[1].term.text) == ("left", "app x y", "✓x")
    assert (right.first, right.steps[0].is_hole) == (None, True)
    text = session(source).module.proofs[1].unit.text
    assert (text[slice(*right.steps[0].braces)], proof.end) == ("{?}", len(text))
    term = proof.left.code.term
    assert isinstance(term, Lam)
    assert [term.variable.name, term.body.variable.name] == ["x", "y"]
    assert {"app", "++"} <= {key.name for key in script.definitions}
    assert script.vocabulary.fixities["++"].precedence == 5


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("proof p x: id x >~ x", ("x",)),
        ("proof p x: id x >~ x\n  >~ x", ("x", [None, "x"])),
        ("proof p x: id x >~ x\n      id x\n  >~ x", ("x", ["id x", "x"])),
        ("proof p x: id x >~ id\n      x\n  ✓x\n    >~ x", ("id\n      x", ["✓x", "x"])),
        ("proof p x: id x >~\n  x\n  >~ x", ("x", [None, "x"])),
        ("proof p x: id x >~ x\n  + 1\n  >~ x", ("x\n  + 1", [None, "x"])),
        ("proof p: id >~ id by theorem\n  1 >~ 2", ("id", ["1", "2"])),
        ("proof p left by: left >~ id by\n  left\n  >~ left", ("id by", ["left", "left"])),
    ],
)
def test_where_a_chain_begins(source, expected):
    assert problems(source) == []
    assert outline(source) == expected


@pytest.mark.parametrize("wrong", ["(x", "nonsense", "quote x", "let", "x = 1", "[x)"])
def test_an_error_spoils_only_its_own_term(wrong):
    source = f"proof p x: x >~ x\n  >~ {wrong}\n  >~ {{beta}} (x)\n"
    (proof,) = proof_script(source).proofs
    assert len(problems(source)) == 1
    assert [bool(step.term.code) for step in proof.chains[0].steps] == [False, True]
    assert not proof.is_broken


@pytest.mark.parametrize(
    ("source", "marked", "message"),
    [
        ("proof p: 1 >~ 1\nassume p: 1 >~ 1", "p", "already a proof"),
        ("proof p x x: x >~ x", "x", "bound twice"),
        ("proof p: 1 >~", ">~", "expected a term"),
        ("proof p: 1 >~ 1\n  by magic", "magic", "`theorem`"),
        ("proof p x: x >~ x\n  by induction [x/t]", "t", "no parameter"),
        ("proof p x: x >~ x\n  by induction [t]", "[t]", "a renaming such as"),
        ("proof p x: x >~ x\n  by induction\n  left\n  left", "left", "already has"),
        ("proof p x: x >~ x\n  >~ {beta gc x} x", "beta gc x", "commas"),
        ("proof p x: x >~ x\n  >~ {beta\n  >~ x", "{beta", "never closed"),
        ("proof p x: x >~ x\n  >~ x\n  by theorem", "by", "straight after"),
        ("assume p x: x >~ x\n  >~ x", ">~ x", "no steps"),
        ("proof id: 1", "proof", "NAME PARAMETERS"),
    ],
)
def test_mistakes(source, marked, message):
    ((found, said),) = problems(source)
    assert found == marked
    assert message in said


def test_every_prefix_is_read_and_its_errors_have_places():
    for end in range(len(SOURCE)):
        module = session(SOURCE[:end]).module
        assert all(0 <= each.start < each.end <= end for each in module.diagnostics)
        assert len(proof_script(SOURCE[:end]).proofs) == len(module.proofs)


def test_the_keywords_are_still_names():
    source = "proof x = x\na >~ b = a\nxs = [2]\nproof xs : xs >~ []\nassume = 3\n"
    assert (problems(source), session(source).module.proofs) == ([], [])
    assert value("proof assume", source) == "3"


def test_a_proof_is_no_query_and_has_no_lints_or_refactorings():
    source = "proof p x unused: let y = 1 in (\\z -> z) x >~ x"
    loaded = session(source)
    assert (loaded.queries(), loaded.module.diagnostics) == ([], [])
    assert not any(refactorings_at(loaded.module, at, at) for at in range(len(source)))
