import pytest

from efcore.evaluation.quickest import evaluate
from efcore.evaluation.results import Limits
from efcore.frontend.loading.project import Project
from efcore.frontend.loading.session import Session
from efcore.frontend.source import canonical
from programs import problems, session, value


def answers(loaded):
    goals = [loaded.goal(placed) for placed in loaded.queries()]
    return [evaluate(goal.program, loaded.strategy(None), Limits()).value for goal in goals]


@pytest.mark.parametrize(
    "source",
    [
        "f 2 where\n  f x = x + y\n  y = 1",
        "f 2 where\nf x = x + y\ny = 1",
        "f 2\nwhere\nf x = x + y\ny = 1",
        "f 2\n  where\n\n  -- a comment\n  f x = x + 1",
        "let f x = let y = 1\n          in x + y\nin f 2",
        "let\n  f = (+ 1)\nin\n  f 2",
        "let {\nf x = x + 1;\n} in f 2",
        "f x = case x of\n\t1 -> 0\n        2 -> y\n  where y = 3\nf 2",
        "f x = let a = if x > 0\n          then 3\n          else 0\n      in a\nf 2",
        "xs = [1\n  ,2\n]\nsum xs",
        "  f x =\n    x + 1\n  f 2",
        "a = 1; b = 2; a + b",
        "main = 3",
        "{- a\nb = -}\nf, g :: Int\n  -> Int\nf x = 3 -- {-\ng = f\ng 0",
        "(-->) a b = a + b\n1 --> 2",
    ],
)
def test_layout(source):
    loaded = session(source)
    assert loaded.module.errors == []
    assert answers(loaded) == ["3"]


@pytest.mark.parametrize(
    ("source", "place", "message"),
    [
        ("f x = (1 + 2", "(", "this `(` is never closed: expected `)`"),
        ("x = 1 +", "+", "expected an expression after `+`"),
        ("if a then b", "b", "expected `else` after `b`"),
        ("x = let a = 1 )", ")", "expected `in`, but found `)`"),
        ("x = 1)", ")", "this `)` closes nothing"),
        ("x = if a = 1 then 2 else 3", "=", "equality is `==`"),
        ("x = id \\y -> y", "\\", "expected brackets around"),
        ("x = \\ -> 1", "->", "expected a pattern"),
        ('x = "abc', '"abc', "never closed"),
        ('x = "\\q"', "\\q", "not an escape"),
        ("x = 'a'", "'a'", "needs Haskell mode"),
        ("x = 1.5", "1.5", "needs Haskell mode"),
        ("x = 1 {- open", "{-", "comment is never closed"),
        ("x = let a = 1 +\n        b = 2 in a", "+", "not indented far enough"),
        ("x = lenght []", "lenght", "`lenght` is not defined. Did you mean `length`?"),
        ("f count = cuont", "cuont", "Did you mean `count`?"),
        ("x = 1 == 2 == 3", "==", "do not associate"),
        ("x = 1 * -2", "-2", "needs brackets"),
        ("f x x = x", "x", "bound twice"),
        ("f (g x) = x", "g", "not a declared constructor"),
        ("f (Just a b) = a", "Just", "has 1 field, but this gives it 2"),
        ("f 1 = 1\nf 1 2 = 2", "f", "differ in their number of parameters"),
        ("x = _", "_", "belongs in a pattern"),
        ("x = quote", "quote", "must be followed by an expression"),
        ("{-# STRATEGY quick #-}", "quick", "there is no strategy `quick`"),
    ],
)
def test_a_static_error_names_its_cause_and_place(source, place, message):
    ((marked, text),) = problems(source)
    assert marked == place
    assert message in text


def test_a_syntax_error_spoils_only_its_own_item():
    source = "good x = x + 1\nbad y = (y +\ngood (\ngood 1\n) stray\nif True then 3 else bad 1"
    assert len(problems(source)) == 3
    assert answers(session(source)) == ["2", "3"]


def test_a_broken_equation_spoils_its_function_and_gives_no_wrong_value():
    loaded = session("f 0 = 1\nf (n\nf n = 2\nf 5")
    outcome = evaluate(loaded.goal(loaded.queries()[0]).program, loaded.strategy(None), Limits())
    assert outcome.message == "`f` has a syntax error"


@pytest.mark.parametrize(
    ("source", "place", "message"),
    [
        ("x = let unused n = unused n in 1", "unused", "never used"),
        ("x = 1\ny = 2\nx = 3", "x", "already defined"),
        ("x = let a = 1; a = 2 in a", "a", "already defined"),
        ("f _ = 1\nf 0 = 2", "f 0", "equation is unreachable"),
        ("f x = case x of { _:_ -> 1; [_] -> 2 }", "[_]", "alternative is unreachable"),
        ("infixl 3 <+>", "<+>", "fixity is ignored"),
    ],
)
def test_a_warning_names_its_cause_and_place(source, place, message):
    ((marked, text),) = problems(source, "warning")
    assert marked == place
    assert message in text


def test_an_equation_after_a_guard_that_can_fail_is_reachable():
    assert problems("f x | x > 0 = 1\nf _ = 2", "warning") == []


def test_the_first_of_two_definitions_counts():
    assert value("x", "x = 1\ny = 2\nx = 3") == "1"


def test_the_pragma_sets_the_strategy():
    assert str(session("x = 1\n{-# STRATEGY complete #-}").strategy(None)) == "complete"


def write(folder, **files):
    for name, text in files.items():
        path = folder / (name.replace("_", "/") + ".ef")
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
    return str(folder / "Main.ef")


def test_definitions_shadow_imports_which_shadow_the_prelude(tmp_path):
    main = write(
        tmp_path,
        Main="import Lib.Lists\nmine = 1\n[mine, length [], theirs, 1 <+> 2 * 3, unbox (Box 5)]",
        Lib_Lists="import Box\nmine = 2\ntheirs = mine\nlength _ = 9\ninfixl 8 <+>\na <+> b = a + b"
        "\ndata B = Box x\nunbox (Box x) = x + offset",
        Lib_Box="offset = 0",
    )
    loaded = Session(main)
    assert loaded.module.diagnostics == []
    assert answers(loaded) == ["[1,9,2,9,5]"]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"Main": "import Gone"}, "cannot read Gone.ef: no such file"),
        ({"Main": "import A", "A": "import Main"}, "import cycle: Main.ef → A.ef → Main.ef"),
        ({"Main": "import Main"}, "import cycle: Main.ef → Main.ef"),
        ({"Main": "import A\nimport B\nx", "A": "x = 1", "B": "x = 2"}, "defined in both A and B"),
    ],
)
def test_import_problems(tmp_path, files, message):
    (error,) = Session(write(tmp_path, **files)).module.errors
    assert message in error.message


def test_an_edit_reanalyses_only_what_changed(tmp_path):
    key = canonical(str(tmp_path / "a.ef"))
    texts = {key: "a = 1\nb = a + c\nc = 2\n"}
    project = Project(texts.__getitem__)
    before = project.module(key).definitions
    texts[key] = "-- new\na = 10\nb = a + c\nc = 2\n"
    project.changed(key)
    after = project.module(key).definitions
    assert [before[name].unit is after[name].unit for name in "abc"] == [False, True, True]
