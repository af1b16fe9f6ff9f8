"""The syntax that both modes have, the switch between them, and what each says of the other."""

import pytest

from commands import ef, ef_json
from programs import HASKELL, problems, run, session, value

BOTH = pytest.mark.parametrize("mode", ["", HASKELL], ids=["plain", "haskell"])
DECLARATIONS = """
infixr 5 :>
type Age = Int
data Stream = End | Int :> Stream
data Person = Person { name :: String, age :: !Age } | Robot { age, serial :: Int }
data Strict = Strict !Int Int
newtype Wrapped = Wrapped Int
data Shape = Circle Int | Square Int

area (Circle r) = 3 * r * r
ignoring !x = 1
lazily ~(Just x) = 1
"""


@BOTH
@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("1 :> 2 :> End", "1 :> (2 :> End)"),
        ("case 1 :> 2 :> End of _ :> x :> _ -> x", "2"),
        ('Person { age = -3, name = "Al" }', 'Person {name = "Al", age = -3}'),
        ("Just (Robot 1 2) { age = 5 }", "Just (Robot {age = 5, serial = 2})"),
        ('map age [Person "Al" 3, Robot 4 5]', "[3,4]"),
        ("case Robot undefined 2 of { Robot { serial = 1, age = 1 } -> 1; Robot {} -> 2 }", "2"),
        ("serial Robot { serial = 7 }", "7"),
        ("Strict 1 undefined `seq` lazily undefined", "1"),
        ("case undefined of Wrapped _ -> Wrapped 1", "Wrapped 1"),
        ("map (\\case { 0 -> 1; n | n > 5 -> 2; _ -> 3 }) [0, 6, 1]", "[1,2,3]"),
        ("let Just x = Nothing in area (Circle 2)", "12"),
    ],
)
def test_values(mode, expression, expected):
    assert value(expression, mode + DECLARATIONS) == expected


@BOTH
@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("ignoring undefined", "undefined"),
        ("let !x = undefined in 1", "undefined"),
        ("(\\ !x y -> 1) undefined 2", "undefined"),
        ("case undefined of !_ -> 1", "undefined"),
        ("Strict undefined 1 `seq` 1", "undefined"),
        ('(Person "Al" 3) { age = undefined } `seq` 1', "undefined"),
        ("Wrapped undefined `seq` 1", "undefined"),
        ("area (Square 2)", "no equation of `area`"),
        ("let (0, b) = (1, 2) in b", "does not match"),
        ("name (Robot 1 2)", "no field `name`"),
        ("age Robot { serial = 7 }", "`age` of `Robot` was not given"),
    ],
)
def test_failures(mode, expression, message):
    assert message in run(expression, mode + DECLARATIONS).message


@pytest.mark.parametrize(
    ("expression", "plain", "haskell"),
    [
        ("(\\(a, b) -> 1) undefined", "1", None),
        ("(\\(Just a, [b]) -> a) (Just 1, [])", "1", None),
        ("splitAt 2 [1, 2, 3]", "[[1,2],3]", "([1,2],[3])"),
        ("()", "[]", "()"),
        ('length "abc"', None, "3"),
    ],
)
def test_the_three_differences(expression, plain, haskell):
    assert [run(expression, mode).value for mode in ("", HASKELL)] == [plain, haskell]


def test_each_switch(tmp_path):
    for name, text in ("a.ef", HASKELL), ("b.hs", ""), ("c.ef", ""):
        (tmp_path / name).write_text(text + "main = print (1, [2.5])\n")
    for words in ["a.ef"], ["b.hs"], ["c.ef", "--haskell"]:
        assert ef("run", *words, cwd=tmp_path).stdout == "(1,[2.5])\n"
    assert ef("check", "c.ef", cwd=tmp_path).returncode == 1


def test_output_is_written_as_it_is_and_as_far_as_it_goes():
    assert ef("run", "--haskell", "-e", 'putStr "a\\tb" >> return ()').stdout == "a\tb"
    (result,) = ef_json("run", "--haskell", "-e", "do { print 1; print (head []) }")
    assert (result["status"], result["value"], result["isOutput"]) == ("error", "1\n…", True)


@pytest.fixture
def project(tmp_path):
    (tmp_path / "Lib").mkdir()
    (tmp_path / "Lib" / "Base.hs").write_text("module Lib.Base where\n  base = 1\n  other = 2\n")
    (tmp_path / "Lib" / "Shapes.hs").write_text(
        "module Lib.Shapes (Shape(..), Box, unit, module Lib.Base) where\n"
        "import Lib.Base (base)\n"
        "data Shape = Circle { radius :: Int }\ndata Box = Box\nunit = Circle base\nhidden = 0\n"
    )
    (tmp_path / "Plain.ef").write_text("module Plain (twice) where\ntwice x = 2 * x\nsecret = 1\n")

    def outcome(source):
        (tmp_path / "main.ef").write_text(source)
        done = ef("run", "main.ef", cwd=tmp_path)
        return done.stdout.strip() or done.stderr

    return outcome


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (HASKELL + "import Lib.Shapes\n(radius unit, base)", "(1,1)"),
        (HASKELL + "import Lib.Shapes\nhidden", "`hidden` is not defined"),
        (HASKELL + "import Lib.Shapes\nother", "`other` is not defined"),
        (HASKELL + "import Lib.Shapes\nBox", "`Box` is not defined"),
        (HASKELL + "import Lib.Shapes (Shape(Circle))\nCircle 2", "Circle {radius = 2}"),
        (HASKELL + "import Lib.Shapes (nothing)\nx = 1", "`Lib.Shapes` does not export `nothing`"),
        (HASKELL + "import Lib.Shapes hiding (unit)\nunit", "`unit` is not defined"),
        (
            HASKELL + "import qualified Lib.Shapes as S\nS.unit { S.radius = 3 }",
            "Circle {radius = 3}",
        ),
        (HASKELL + "import qualified Prelude as P\nmap = 2\nP.map (P.+ map) [1]", "[3]"),
        (HASKELL + "import Plain\nx = 1", "Plain.ef is plain Ef, but this file is in Haskell mode"),
        ("import Lib.Base\nx = 1", "Lib/Base.hs is in Haskell mode, but this file is plain Ef"),
        ("import qualified Plain as P\nP.twice 4", "8"),
        ("import Plain\nsecret", "`secret` is not defined"),
    ],
)
def test_imports_and_exports(project, source, expected):
    assert expected in project(source)


@pytest.mark.parametrize(
    ("source", "marked", "severity"),
    [
        ("x = 'a'", "'a'", "error"),
        ("x = 1.5", "1.5", "error"),
        ("x = show 1", "show", "error"),
        ("x = sortOn fst []", "sortOn", "error"),
        ("import Data.List (sort)", "Data.List", "error"),
        ("main = do\n  let x = 1\n  x", "do", "error"),
        ('x = zip [1 ..] "abc"', '"abc"', "warning"),
        ('s = "abc"\nx = s ++ []', "s", "warning"),
        ('x = concat ["a"]', '"a"', "warning"),
        ('x = [1 | _ <- "abc"]', '"abc"', "warning"),
        ("isZero 0 = True", "0", "warning"),
        ("two [a, b] = a + b", "[a, b]", "hint"),
    ],
)
def test_plain_ef_says_where_haskell_mode_is_needed(source, marked, severity):
    ((text, message),) = problems(source, severity)
    assert (text, "Haskell mode" in message) == (marked, True)


def test_plain_ef_leaves_the_thesis_style_alone():
    source = 'f xs@(x:rest) (a, b) = (xs, x, rest, a, b, "a" `elem` ["b"], lookup "k" [])'
    assert problems(source, "error", "warning", "hint") == []


@pytest.mark.parametrize(
    ("declarations", "marked", "cause", "spoilt"),
    [
        ("class Sized a where\n  size :: a -> Int", "class Sized a", "type classes", "size 1"),
        ("data T = T\ninstance Show T where show _ = []", "instance Show T", "type classes", "[T]"),
        ("data T = T\ninstance Show T where show _ = []", "instance Show T", "classes", "show T"),
        ("data T = T\ninstance Eq T where _ == _ = False", "instance Eq T", "classes", "T == T"),
        ("import qualified Data.Map as M\nm = M.empty", "Data.Map", "not supported", "m"),
        ("import Data.Bits\nb = xor 1 2", "Data.Bits", "not supported", "b"),
        ("r = do { x <- getLine; y <- getLine; return (x, y) }", "x <- getLine", "input", "r"),
        ("r = Just 1 >>= Just", ">>=", "monad", "r"),
        ("r = return 1", "return", "no other monad", "r"),
        ("r = maxBound", "maxBound", "type", "r"),
        ("data G where\n  G :: Int -> G", "data G", "GADT", "G 1"),
        ("r = if | True -> 1", "|", "MultiWayIf", "r"),
        ("r = read @Int []", "read @Int", "TypeApplications", "r"),
    ],
)
def test_what_is_refused_is_named_once_and_spoils_only_what_needs_it(
    declarations, marked, cause, spoilt
):
    source = f"{HASKELL}{declarations}\nfine = 1\n"
    ((text, message),) = problems(source)
    assert (text, cause in message) == (marked, True)
    assert value("fine", source) == "1"
    assert run(spoilt, source).status == "error"


def test_an_extension_that_changes_the_meaning_spoils_the_file():
    source = "{-# LANGUAGE Haskell2010, BangPatterns, Strict #-}\nf _ = 1"
    assert [text for text, _ in problems(source)] == ["Strict"]
    assert "Strict" in run("f undefined", source).message


@pytest.mark.parametrize(
    "expression", ["Just 1 >> Nothing", "case mapM_ Just [] of { Just _ -> 1; _ -> 2 }"]
)
def test_another_monad_is_an_error_when_it_runs(expression):
    assert "no other monad" in run(expression, HASKELL).message


@BOTH
def test_no_declaration_is_taken_for_a_misspelling(mode):
    source = "module Main (main) where\ntype A = Int\nclass C a where\n  c :: a\nmain = 1\n"
    assert [message for _, message in problems(mode + source)] == [
        "type classes are not supported, so this `class` cannot be used"
    ]
    assert session(mode + source).module.public.keys() == {"main"}
