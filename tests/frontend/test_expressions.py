import pytest

from programs import NON_STRICT, run, value

DEFINITIONS = """
    data Tree a = Leaf | Node (Tree a) a (Tree a) deriving (Show, Eq)
    data Colour = Red | Green | Blue

    insert :: Ord a => a -> Tree a -> Tree a
    insert x Leaf = Node Leaf x Leaf
    insert x t@(Node l y r)
      | x < y = Node (insert x l) y r
      | x > y = Node l y (insert x r)
      | otherwise = t

    lazyMap f x@(y:ys) = if x == [] then [] else f y : lazyMap f ys
    ignored 0 = "any"
    sign (-1) = "minus"
    sign 0 = "zero"
    sign n | n > 9 = "big" where
    sign _ = "other"
    found key pairs | Just v <- lookup key pairs, let w = v * 2, w > 2 = w
                    | otherwise = 0
    I x = x
    EVar v = ("EVar", v)
    infixr 5 +++
    a +++ b = a - b
    (f `on` g) x y = f (g x) (g y)
    (evens, odds) = ([0, 2 ..], map (+ 1) evens)
    größe' = 3; data' = 4
"""

CASES = r"""
1 + 2 * 3 - 4                             ⇒ 3
-7 `div` 2 : -7 `mod` 2 : [div 7 (-2)]    ⇒ [-3,-1,-4]
(0x1F, 0o17, 2 ^ 70)                      ⇒ (31,15,1180591620717411303424)
"a\n\"\\\1234\&5\SOH\x41\   \b"           ⇒ "a\n\"\\\1234\&5\SOHAb"
[(), [], 1:2, (1,2,3), (1,[2])]           ⇒ [[],[],(1,2),(1,2,3),[1,2]]
[(1,3),(2,4)]                             ⇒ [(1,3),(2,4)]
(1,2,3) == 1:2:3                          ⇒ True
(\x -> x, (+), 1)                         ⇒ (<function>,<function>,1)
(λx y → x) 1 2                            ⇒ 1
(\x->\y->x) 1 2                           ⇒ 1
map (`div` 2) [4,6] ++ map (10 -) [1]     ⇒ [2,3,9]
(map (: []) [1], (,) 1 2, (subtract 1) 5) ⇒ ([[1]],(1,2),4)
([1..3], [5,3..0], [3..1], [1,3..6], 0)   ⇒ ([1,2,3],[5,3,1],[],[1,3,5],0)
take 2 [7..] ++ take 2 [9,7..]            ⇒ [7,8,9,7]
[x * y | x <- [1..3], let y = x, odd x]   ⇒ [1,9]
[x | Just x <- [Just 1, Nothing, Just 2]] ⇒ [1,2]
let { a = 1; b = a + c; c = 2 } in b      ⇒ 3
let (q, r) = divMod 7 2 in q * 10 + r     ⇒ 31
let x:xs = error "lazy" in 1              ⇒ 1
let infixl 1 #; a # b = a * b in 1+1 # 3  ⇒ 6
let data = 1; import = 2 in data + import ⇒ 3
case [1,2] of { [] -> 0; [a] -> a; a:b:_ -> a + b } ⇒ 3
case 5 of n | n < 0 -> 0 | n < 9 -> 1     ⇒ 1
case error "unused" of _ -> 1             ⇒ 1
(case (1, 2) of (a, b) -> b) + 1          ⇒ 3
(False && error "no", True || error "no") ⇒ (False,True)
(error "a" : error "b") == []             ⇒ False
[[1,2] < [1,3], [] < [1], (2,0) > (1,9)]  ⇒ [True,True,True]
["a" <= "b", False < True, [1] >= [1,0]]  ⇒ [True,True,False]
[1 == True, "1" == 1, id == 1, [1] /= [1]] ⇒ [False,False,False,False]
primitive "if" True 1 2 + primitive "+" 1 2 ⇒ 4
(1 + 2 :: Int)                            ⇒ 3
1 {- a {- nested -} comment -} + 1 -- end ⇒ 2
foldr insert Leaf [2, -1]                 ⇒ Node Leaf (-1) (Node Leaf 2 Leaf)
([Leaf], (1, Just [2]), map Just [1], 0)  ⇒ ([Leaf],(1,Just [2]),[Just 1],0)
[Red < Green, Blue > Green, Red == Red]   ⇒ [True,True,True]
(tail (Just 1), head (Just 1) == "Just")  ⇒ (1,True)
lazyMap (* 2) [1, 2]                      ⇒ [2,4]
ignored 5                                 ⇒ "any"
map sign [-1, 0, 10, 5]                   ⇒ ["minus","zero","big","other"]
[found k [(1,1),(2,5)] | k <- [1,2,3]]    ⇒ [0,10,0]
I (EVar "x")                              ⇒ ("EVar","x")
10 +++ 4 +++ 3                            ⇒ 9
((+) `on` abs) (-1) 2                     ⇒ 3
take 3 odds                               ⇒ [1,3,5]
größe' + data'                            ⇒ 7
quote (\x -> x + 1)  ⇒ ("ELambda","x","EApply",("EApply",("EPrim","+"),"EVar","x"),"ELit",1)
quote I              ⇒ ("ELet",[("I","ELambda","x","EVar","x")],"EVar","I")
(\n -> let k = 2 in quote (n, k)) 1 ⇒ ("ELet",[("k","ELit",2)],"EPair",("ELit",1),"EVar","k")
quoteCase (case 1 of a -> a) ⇒ ["ECase",("ELit",1),(("EVar","a"),"EVar","a")]
"""


def table(text):
    return [tuple(part.strip() for part in line.split("⇒")) for line in text.strip().splitlines()]


@pytest.mark.parametrize("strategy", NON_STRICT)
@pytest.mark.parametrize(("expression", "expected"), table(CASES))
def test_value(expression, expected, strategy):
    assert value(expression, DEFINITIONS, strategy) == expected


ERRORS = r"""
head []                  ⇒ `head` of the empty list
tail 3                   ⇒ `tail` needs a pair or a list, but got 3
1 + True                 ⇒ `+` needs integers, but got True
1 `div` 0                ⇒ division by zero
if 1 then 2 else 3       ⇒ `if` needs True or False, but got 1
3 4                      ⇒ 3 is not a function, but it is applied to an argument
id == id                 ⇒ `==` cannot compare two functions
1 < "a"                  ⇒ `<` cannot order 1 and "a"
error "boom"             ⇒ boom
primitive "nope"         ⇒ no primitive is named "nope"
insert 1 5               ⇒ no equation of `insert` matches its arguments
case 1 of 2 -> 3         ⇒ no alternative of the `case` matches
let f x | x > 1 = 0 in f 0 ⇒ no guard of `f` is true
(\x -> 1 + head []) 0    ⇒ `head` of the empty list
error "a" `seq` 1        ⇒ a
"""


@pytest.mark.parametrize("strategy", NON_STRICT)
@pytest.mark.parametrize(("expression", "message"), table(ERRORS))
def test_error(expression, message, strategy):
    result = run(expression, DEFINITIONS, strategy)
    assert (result.status, result.message) == ("error", message)


@pytest.mark.parametrize("strategy", [name for name in NON_STRICT if name != "name"])
@pytest.mark.parametrize(
    "expression",
    ["let x = x in x", "let x = x + 1 in x", "let f _ = a; a = f 1 in a", "let a = b; b = a in a"],
)
def test_a_black_hole_is_reported(expression, strategy):
    assert "black hole" in run(expression, strategy=strategy, max_steps=10_000).message


@pytest.mark.parametrize("strategy", NON_STRICT)
def test_an_error_under_a_lambda_waits_until_it_is_needed(strategy):
    assert value("let f x = if x then 1 else head [] in f True + f True", strategy=strategy) == "2"


def test_a_quotation_may_need_itself():
    assert value("head q", "q = quote (1, q)") == '"ELet"'


def test_quote_renames_only_to_avoid_capture():
    tree = value(r"quote (\enumFrom -> [enumFrom ..])")
    assert '("enumFrom","ELambda"' in tree
    assert '"ELambda","enumFrom1"' in tree
