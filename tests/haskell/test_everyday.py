"""What ordinary Haskell files do, checked without GHC."""

import pytest

from efcore import check, evaluate

HASKELL = "{-# LANGUAGE Haskell2010 #-}\n"
SUITS = "data Suit = Club | Heart | Spade deriving (Show, Eq, Enum, Bounded)\n"


def value(expression, source=""):
    result = evaluate(expression, HASKELL + source)
    assert result.status == "value", result.message
    return result.value


def errors(source, heading=HASKELL):
    return [each.text for each in check(heading + source) if each.severity == "error"]


@pytest.mark.parametrize(
    ("expression", "source", "expected"),
    [
        ("maxBound :: Int", "", "9223372036854775807"),
        ("(minBound, maxBound) :: (Char, Bool)", "", r"('\NUL',True)"),
        ("[minBound .. maxBound :: Suit]", "", "[Club,Heart,Spade]"),
        ("[(minBound :: Ordering) ..]", "", "[LT,EQ,GT]"),
        ("map toEnum [111, 107] :: String", "", '"ok"'),
        ("toEnum 2 :: Double", "", "2.0"),
        ("suits", "suits :: [Suit]\nsuits = [minBound ..]", "[Club,Heart,Spade]"),
        ("let { s :: Suit; s = toEnum $ 3 - 2 } in s", "", "Heart"),
        ("f 4", "f :: Int -> Suit\nf = toEnum . (`mod` 3)", "Heart"),
        (
            "map f [Club, Spade]",
            "f :: Suit -> Suit\nf s | s == maxBound = minBound\n    | otherwise = succ s",
            "[Heart,Club]",
        ),
        ("maxBound :: Int", "maxBound = 9", "9"),
    ],
)
def test_a_written_type_chooses_a_bound_or_a_position(expression, source, expected):
    assert value(expression, SUITS + source) == expected


@pytest.mark.parametrize(
    "source",
    [
        "r = maxBound",
        "r = (maxBound :: Integer)",
        "r = (maxBound :: Word)",
        "r :: Bounded a => a\nr = maxBound",
        "r :: Int\nr = fromEnum maxBound",
        "r :: Int -> Bool\nr n = any (\\n -> n == maxBound) [True]",
        "data P = P Bool Bool deriving Bounded\nr = (maxBound :: P)",
    ],
)
def test_a_bound_is_never_guessed(source):
    (message,) = errors(source)
    assert message.startswith("`maxBound` is chosen by its type")


def test_an_instance_of_the_programs_own_is_not_taken_for_the_derived_one():
    source = "data T = A | B\ninstance Bounded T where\n  maxBound = A\n"
    result = evaluate("maxBound :: T", HASKELL + source)
    assert (result.status, "derives" in result.message) == ("error", True)


def test_a_position_outside_the_type_names_the_function_that_was_called():
    result = evaluate("toEnum 3 :: Suit", HASKELL + SUITS)
    assert result.message == "`toEnum`: no `Suit` has the position 3"


def test_tuple_sections():
    assert value("(map (, 'x') [1], (1, , 3) 2, (, 2, ) 1 3)") == "([(1,'x')],(1,2,3),(1,2,3))"
    assert len(errors("f (x, ) = x")) == 1
    (message,) = errors("r = (1, )", heading="")
    assert "needs Haskell mode" in message


def test_a_semicolon_may_stand_before_then_and_else():
    assert value("do { if False; then print 1; else print 2; print 3 }") == "2\n3\n"


def test_a_signature_may_have_a_hole():
    assert value("f 1", "f :: _ -> [_]\nf x = [x]") == "[1]"


def test_the_name_on_a_lazy_pattern_tests_it():
    assert evaluate("let whole@(Just _) = Nothing in whole", HASKELL).status == "error"
    assert value("let whole@(Just _) = Just 1 in whole") == "Just 1"


def test_a_bang_under_a_name_does_not_make_a_binding_strict():
    assert value("let whole@(!part) = undefined in 1") == "1"


def test_updating_a_newtype_forces_nothing():
    assert value("undefined { n = 1 }", "newtype N = N { n :: Int }") == "N {n = 1}"


def test_down_is_shown_without_its_label():
    assert value("(Down 1, getDown (Down 2))", "import Data.Ord (Down(..))") == "(Down 1,2)"


def test_a_double_is_never_shown_as_the_number_halfway_to_its_neighbour():
    assert value("[1e22, 1e23]") == "[1.0e22,9.999999999999999e22]"


def test_a_monadic_loop_points_to_the_one_for_output():
    (message,) = errors("main = mapM print [1]")
    assert message.endswith("use `mapM_`")


def test_a_header_without_where_asks_for_it():
    assert errors("module Shapes\nside = 1") == ["expected `where` after `Shapes`"]
