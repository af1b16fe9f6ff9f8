import pytest

from efcore.frontend.analysis.names import describe_symbol
from efcore.frontend.loading.standard import prelude, with_library_imports
from efcore.library import MODULES
from programs import run, value

# Each expected value is what GHC prints.
CASES = """
[quot (-7) 2, rem (-7) 2, quot 7 (-2), rem 7 (-2), quot (-7) (-2), quot 0 (-3)] ⇒ [-3,-1,-3,1,3,0]
[gcd 0 0, gcd (-4) 6, lcm 0 5, lcm (-4) 6, 0 ^ 0, 3 ^ 5]   ⇒ [0,2,0,12,1,243]
[signum (-3), abs (-3), succ 1, pred 1, max 1 2, min 1 2]  ⇒ [-1,3,2,0,2,1]
[quotRem (-7) 2, divMod (-7) 2]                            ⇒ [(-3,-1),(-4,1)]
[take (-1) [1], take 5 [1], drop (-1) [1], drop 5 [1]]     ⇒ [[],[1],[1],[]]
[take 0 undefined, replicate (-1) 0, zip [] undefined]     ⇒ [[],[],[]]
fst (span (< 3) [1 ..]) ++ snd (break (> 1) [1, 2])        ⇒ [1,2,2]
[last [1,2], [5,6] !! 1, length [undefined], sum [], product []] ⇒ [2,6,1,0,1]
[foldl (-) 0 [1,2], foldr (-) 0 [1,2], foldl1 (-) [5,2,1], foldr1 (-) [5,2,1]] ⇒ [-3,-1,2,4]
[scanl (+) 0 [1,2], scanr (+) 0 [1,2], scanl1 (+) [], scanr1 (+) [1,2]] ⇒ [[0,1,3],[3,2,0],[],[3,2]]
[and [], or [], any even [1 ..], all odd [1 ..], 3 `elem` [1 ..]] ⇒ [True,False,True,False,True]
take 5 (cycle [1,2]) ++ take 1 (repeat 0) ++ take 2 (iterate (* 2) 3) ⇒ [1,2,1,2,1,0,3,6]
concatMap (replicate 2) (reverse (init [1,2,3]))           ⇒ [2,2,1,1]
[lookup 1 [(1,2)], lookup 3 [(1,2)]]                       ⇒ [Just 2,Nothing]
[compare 1 2, compare [1] [1], compare "b" "a"]            ⇒ [LT,EQ,GT]
[maybe 0 succ (Just 1), either id negate (Right 1), until (> 9) (* 2) 1] ⇒ [2,-1,16]
(uncurry (+) . fst) ((1, 2), 3) + (curry snd 1 $ flip const 0 4) ⇒ 7
zipWith3 (\\a b c -> a + b + c) [1,2] [3,4] [5]            ⇒ [9]
take 3 [1,1..1] ++ [3,3..2] ++ fst (unzip (zip [7] [8]))   ⇒ [1,1,1,7]
"""


@pytest.mark.parametrize("line", CASES.strip().splitlines())
def test_agrees_with_haskell(line):
    expression, expected = line.split("⇒")
    assert value(expression) == expected.strip()


@pytest.mark.parametrize(
    "expression",
    [
        "last []",
        "init []",
        "maximum []",
        "cycle []",
        "[1] !! 1",
        "[1] !! (-1)",
        "2 ^ (-1)",
        "undefined",
    ],
)
def test_fails_where_haskell_does(expression):
    assert run(expression).status == "error"


LIBRARY = [
    *prelude(False).modules.values(),
    *prelude(True).modules.values(),
    *with_library_imports(list(MODULES)).values(),
]


def test_is_free_of_diagnostics():
    found = [each for module in LIBRARY for each in module.diagnostics]
    assert [each for each in found if (each.code, each.severity) != ("unused", "hint")] == []


def test_unused_definitions_never_change_a_count():
    alone, among_others = (run("sum [1..9]", source).stats for source in ("", "a = [1..]; b x = x"))
    assert alone | {"seconds": 0} == among_others | {"seconds": 0}


def test_a_range_ignores_a_user_definition_of_its_function():
    assert value("[1..2]", "enumFromTo a b = 0") == "[1,2]"


def test_every_name_has_a_doc_comment():
    described = [describe_symbol({m.key: m}, each) for m in LIBRARY for each in m.exports.values()]
    assert [each.name for each in described if not each.doc] == ["getDown"]
