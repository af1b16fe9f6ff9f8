"""What formatted code looks like."""

from textwrap import dedent

import pytest

from efcore.frontend.formatting import document, lines
from formatted import formatted, formatting
from programs import marked


def check(source, expected, haskell=False):
    assert formatted(source, haskell) == expected
    assert formatted(expected, haskell) == expected


def cases(table):
    """Each is a title, the source, and after `==>` what it becomes. Without that it stays."""
    found = []
    for case in dedent(table).split("\n## ")[1:]:
        title, _, body = case.partition("\n")
        source, _, expected = (body.rstrip("\n") + "\n").partition("==>\n")
        found.append(pytest.param(source, expected or source, id=title))
    return found


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("f x=x*2+g(x-1)", "f x = x * 2 + g (x - 1)"),
        ("f  =  ( a , [ 1 ,2 ] , ( ) )", "f = (a, [1, 2], ())"),
        ("f = \\ x y->x`div`y", "f = \\x y -> x `div` y"),
        ("f = λ x→x", "f = λx → x"),
        ("f = \\ ~(a,b) -> \\ case {1->2;_->3}", "f = \\ ~(a, b) -> \\case { 1 -> 2; _ -> 3 }"),
        ("f = [- 1,a -1,(- a),(-)]", "f = [-1, a - 1, (-a), (-)]"),
        ("f = [(+1),(2^),(`div`2),(,),(,1)]", "f = [(+ 1), (2 ^), (`div` 2), (,), (, 1)]"),
        ("f = [[1..],[1,3..9],[x|x<-xs,x>1]]", "f = [[1 ..], [1, 3 .. 9], [x | x <- xs, x > 1]]"),
        ("f !a ~b c @ (d:e) (g : h)=a!b:c !d", "f !a ~b c@(d:e) (g : h) = a ! b : c ! d"),
        ("f = h:✓t+2✓ (g x)", "f = h : ✓t + 2✓(g x)"),
        ("f=✓ \\x->(✓ x)", "f = ✓\\x -> (✓ x)"),
        ("a✓b=a+b", "a ✓ b = a + b"),
        ("f = g.h.Map.empty", "f = g . h . Map.empty"),
        ("f = p{x=1,y=2}", "f = p { x = 1, y = 2 }"),
        ("f::(a,b)->[ a ]", "f :: (a, b) -> [a]"),
        ("data T=A ! Int|B{x::Int}deriving(Eq)", "data T = A !Int | B { x :: Int } deriving (Eq)"),
        ("import  A.B(f,T (..),(+))", "import A.B (f, T(..), (+))"),
        ("infixl  5+++,`on`", "infixl 5 +++, `on`"),
        ("a=1;b=2", "a = 1; b = 2"),
        ('f = "a  +b"++“c,d”', 'f = "a  +b" ++ “c,d”'),
        ("f = 0xFF+1.50", "f = 0xFF + 1.50"),
        ("f x{-why-}=x--so  ", "f x {-why-} = x --so"),
        ("1+1  --   =>  2", "1 + 1  --   =>  2"),
        (
            "proof p x :f x>~x<~>{ value-beta f,beta }2✓ x",
            "proof p x: f x >~ x <~> {value-beta f, beta} 2✓x",
        ),
    ],
)
def test_spaces(source, expected):
    check(source + "\n", expected + "\n")


INDENTATION = """
    ## guards and where
    f x
            | x > 0 = a
         | otherwise =
       b
     where
             a = 1
             b = 2
    ==>
    f x
      | x > 0 = a
      | otherwise =
          b
      where
        a = 1
        b = 2

    ## a block follows its first entry sideways
    f=let a=1
          b=case a of 1->2
                      _->3
      in a
    ==>
    f = let a = 1
            b = case a of 1 -> 2
                          _ -> 3
        in a

    ## a where stays with its own equation or alternative
    f x = case x of
         1 -> a
                where a = 1
         _ -> b
     where b = 2
    ==>
    f x = case x of
      1 -> a
        where a = 1
      _ -> b
      where b = 2

    ## an operator after a block stays outside it
    f x = case x of
        _ -> 1
      - 2
    ==>
    f x = case x of
      _ -> 1
     - 2

    ## a block that a comment has left behind
    f=let a={-
    -}do   b
      in a
    ==>
    f = let a = {-
    -} do
              b
        in a

    ## do, with tabs
    main = do
    \tlet a = 1
    \tif a > 0
    \tthen print a
    \telse do
    \t\tprint 0
    ==>
    main = do
      let a = 1
      if a > 0
        then print a
        else do
          print 0

    ## leading commas
    xs =
        [1
          ,2
      ]
    ==>
    xs =
      [ 1
      , 2
      ]

    ## lines that stand under a word move with it
    f  x  =  g a
               b
    h  x  =  if x
             then 1
             else 2
    ==>
    f x = g a
            b
    h x = if x
          then 1
          else 2

    ## a ladder of tests
    f x =
      if x == 1 then a else
      if x == 2 then b else
      c

    ## an indented file
      f = 1
      g = f
        + 1
    ==>
    f = 1
    g = f
      + 1

    ## a module's body
    module M(f)where
      f = 1
    ==>
    module M (f) where
    f = 1

    ## types
    data T = A
       | B
          deriving Eq
    f :: a
     -> b
    ==>
    data T = A
           | B
      deriving Eq
    f :: a
      -> b

    ## a proof
    proof p x: f x >~ g x
     by induction [ t / x ]
     left
       <~> {beta}
        f x
          >~ {?} g x
    ==>
    proof p x: f x >~ g x
      by induction [t/x]
      left
        <~> {beta}
          f x
        >~ {?} g x

    ## columns
    f []     _ = 0
    f [a,b]  n = a+b
    f [a,b,c] n  = 1
    g x
      | x<0       = 1
      | x+1>2*x   = 2
    ==>
    f []     _ = 0
    f [a, b] n = a + b
    f [a, b, c] n = 1
    g x
      | x < 0         = 1
      | x + 1 > 2 * x = 2

    ## columns of figures
    m = [[ 1,  2, -3],
         [10,200,  4]]
    ==>
    m = [[ 1,   2, -3],
         [10, 200,  4]]

    ## trailing comments
    1+2+3  -- => 6
    1      -- => 1
           -- and so on
    ==>
    1 + 2 + 3  -- => 6
    1          -- => 1
               -- and so on

    ## comment lines
    f = a
        where
            -- first
            a = 1
    --      b = 2
            {- kept
                as it is -}
            c = 3
            -- last
    ==>
    f = a
      where
        -- first
        a = 1
    --      b = 2
            {- kept
                as it is -}
        c = 3
        -- last

    ## an instance
    instance Show T where
        show x="T"
"""

LONG_LINES = """
    ## a choice
    f x = if x > 0 then "above zero" else "not above zero"
    ==>
    f x =
      if x > 0
        then "above zero"
        else "not above zero"

    ## a ladder
    f x = if x > 0 then "above" else if x < 0 then "below" else "zero"
    ==>
    f x =
      if x > 0 then "above"
      else if x < 0 then "below"
      else "zero"

    ## guards
    f x | x > 0 = "above zero" | otherwise = other where other = "no"
    ==>
    f x
      | x > 0 = "above zero"
      | otherwise = other
      where other = "no"

    ## the loosest operator first
    f = alpha * beta + gamma > delta && epsilon * zeta > eta
    ==>
    f =
      alpha * beta + gamma > delta
        && epsilon * zeta > eta

    ## short elements fill their lines
    xs = [100, 200, 300, 400, 500, 600, 700, 800, 900]
    ==>
    xs =
      [100, 200, 300, 400, 500, 600, 700,
       800, 900]

    ## long elements have a line each
    xs = [Person "Ada Lovelace" 36, Person "Alonzo Church" 92]
    ==>
    xs =
      [ Person "Ada Lovelace" 36
      , Person "Alonzo Church" 92
      ]

    ## a call of one argument stays with its bracket
    main = print (sum (zipWith (*) [1 .. 100] (map negate numbers)))
    ==>
    main =
      print (sum (zipWith (*) [1 .. 100]
        (map negate numbers)))

    ## constructors
    data Colour = Red | Orange | Yellow | Green deriving Show
    ==>
    data Colour
      = Red
      | Orange
      | Yellow
      | Green
      deriving Show

    ## steps
    proof p x: f x >~ x <~> {beta} 2✓x >~ {tick-elim} x
    ==>
    proof p x: f x >~ x
      <~> {beta} 2✓x
      >~ {tick-elim} x

    ## nothing is broken for a comment
    take 3 [1 ..]  -- => [1,2,3], which is a long way to the right

    ## or for a string that fits nowhere
    f = error "this string is longer than any line may be"
"""


@pytest.mark.parametrize(("source", "expected"), cases(INDENTATION))
def test_indentation(source, expected):
    check(source, expected, haskell=True)


@pytest.mark.parametrize(("source", "expected"), cases(LONG_LINES))
def test_long_lines(source, expected, monkeypatch):
    monkeypatch.setattr("efcore.frontend.formatting.pieces.WIDTH", 40)
    monkeypatch.setattr(lines, "WIDTH", 40)
    check(source, expected)


def test_a_line_may_have_a_hundred_columns():
    fits = "f = " + "a" * 47 + " + " + "b" * 46 + "\n"
    check(fits, fits)
    check("g" + fits, "gf =\n  " + fits[4:])


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("", ""),
        (" \n\n", ""),
        ("\n\n-- a \n\n\n\nf = 1 \t\n \n\n\ng = 2\n\n\n", "-- a\n\nf = 1\n\ng = 2\n"),
        ("f=1", "f = 1\n"),
        ("f=1\r\ng=\r\n\t2", "f = 1\r\ng =\r\n  2\r\n"),
        ("f=1 \rg=2 \r\nh=3 \n", "f = 1\rg = 2\r\nh = 3\n"),
        ("f=1\r \ng=2\n", "f = 1\r\r\ng = 2\n"),
        ("{- a -} f=1\r\n", "{- a -}\r\nf = 1\r\n"),
        ("\ufeff\nf=1\n", "\ufefff = 1\n"),
        ("#!/usr/bin/env ef  run\n\n\nf=1\n", "#!/usr/bin/env ef  run\n\nf = 1\n"),
    ],
)
def test_the_ends_of_lines_and_files(source, expected):
    check(source, expected)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("a=1\nb  =  (1 +  \n\t2\n\n\n\nc=3\n", "a = 1\nb  =  (1 +  \n\t2\n\n\n\nc = 3\n"),
        ("  a=1\n  b=)\n  c=3\n", "  a = 1\n  b=)\n  c = 3\n"),
        ("a=1\nb={- open  \n", "a = 1\nb={- open  \n"),
        (
            "module  M where a=)\n                b=1\n",
            "module  M where a=)\n                b = 1\n",
        ),
        ("f []  = 1\nf [a] = )\n", "f []  = 1\nf [a] = )\n"),
        ("proof p: a>~b\n <~> {beta\nc=1\n", "proof p: a>~b\n <~> {beta\nc = 1\n"),
    ],
)
def test_an_item_with_a_syntax_error_is_left_alone(source, expected):
    check(source, expected)
    assert [each.code for each in formatting(source).left_alone] == ["syntax"]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("a=1\nb‹=›2\nc=3\n", "a=1\nb = 2\nc=3\n"),
        ("a=1 \n‹b=2\n›c=3\n", "a=1 \nb = 2\nc=3\n"),
        (
            "a=1\nb=let x=1\n      ‹y=2›\n in x\nc=3",
            "a=1\nb = let x = 1\n        y = 2\n    in x\nc=3",
        ),
        ("a=1\n‹-- b  \n\n\n\n-- c›\nc=3\n", "a=1\n-- b\n\n-- c\nc=3\n"),
        ("‹a=1›\n\n-- b  \n\n\n\nc=3\n", "a = 1\n\n-- b  \n\n\n\nc=3\n"),
        ("a=1\n\n\n\n‹b=2›\n", "a=1\n\n\n\nb = 2\n"),
        ("  ‹a=1›\n  b=2\n", "  a = 1\n  b=2\n"),
        ("f [a,b]  = 1\n‹f []     = 1+1›\n", "f [a,b]  = 1\nf []     = 1 + 1\n"),
    ],
)
def test_a_selection(source, expected):
    text, start, end = marked(source)
    assert formatted(text, selection=(start, end)) == expected


@pytest.mark.parametrize(
    ("risky", "column"),
    [("f=g\n x\n", 0), ("f=let a=1\n      b=2 in a\n", 30), ("f=case x of _->g\n + 1\n", 30)],
    ids=["two items", "a syntax error", "another tree"],
)
def test_the_safety_net_catches_a_wrong_layout(risky, column, monkeypatch):
    monkeypatch.setattr(lines.Lines, "_indent", lambda _self, _word: column)
    source = f"a=1\n{risky}z=2\n"
    assert formatted(source) == f"a = 1\n{risky}z = 2\n"
    assert [each.code for each in formatting(source).left_alone] == [document.UNSAFE]


def test_deep_and_long_expressions():
    deep = "f=" + "(g " * 3000 + "1" + ")" * 3000 + "\n"
    long = "f=[" + ",".join(["1"] * 3000) + "]\n"
    assert formatted(deep).split() == ["f", "=", *deep[2:].split()]
    assert max(map(len, formatted(long).splitlines())) <= 100
