import pytest

from efcore.frontend.refactoring.edits import apply_edits
from efcore.frontend.refactoring.offers import refactorings_at
from programs import marked, session


def offers(source):
    text, start, end = marked(source)
    found = refactorings_at(session(text).module, start, end)
    return {each.title: apply_edits(text, each.edits) for each in found}


def results(source, beginning):
    return [text for title, text in offers(source).items() if title.startswith(beginning)]


@pytest.mark.parametrize(
    ("beginning", "before", "after"),
    [
        ("Apply", r"f y = (‹\x -> x + x) y", "f y = y + y"),
        ("Apply", r"f y = 2 * (‹\x -> x + x) y", "f y = 2 * (y + y)"),
        ("Apply", r"f y = (‹\x -> x + x) (y * 2)", "f y = let x = y * 2 in x + x"),
        ("Apply", r"f x = (‹\x -> x + x) (x * 2)", "f x = let x' = x * 2 in x' + x'"),
        ("Apply", r"f y = (‹\x y -> x + y) y 1", r"f y = (\y' -> y + y') 1"),
        ("Choose", "f y = ‹case Just y of { Nothing -> 0; Just n -> n + 1 }", "f y = y + 1"),
        (
            "Choose",
            "f y = ‹case (1, y + 1) of (a, b) -> a * b",
            "f y = let { a = 1; b = y + 1 } in a * b",
        ),
        ("Choose", "f y = ‹case 2 of\n  1 -> 0\n  _ -> y", "f y = y"),
        ("Unfold", "sq x = x * x\nf y = ‹sq y", "sq x = x * x\nf y = (\\x -> x * x) y"),
        ("Unfold", "g x = id x\nf id = ‹g id", "g x = id x\nf id' = (\\x -> id x) id'"),
        (
            "Unfold",
            "cat [] ys = ys\ncat (x:xs) ys = x : ‹cat xs ys",
            "cat [] ys = ys\ncat (x:xs) ys = x : "
            "(\\arg ys -> case arg of { [] -> ys; (x:xs) -> x : cat xs ys }) xs ys",
        ),
        (
            "Unfold",
            "g _ 0 = id\ng _ arg = arg\nf id = ‹g",
            "g _ 0 = id\ng _ arg = arg\nf id' = \\_ arg' -> case arg' of { 0 -> id; arg -> arg }",
        ),
        ("Inline", "f y = let ‹a = y + 1 in a * 2", "f y = (y + 1) * 2"),
        ("Inline", "f y = a * 2\n  where ‹a = y + 1", "f y = (y + 1) * 2"),
        (
            "Inline",
            "f y = let ‹a = y in let y = 2 in a * y",
            "f y = let y' = 2 in y * y'",
        ),
        ("Inline", "f 0 = 0\nf y = a * 2 where ‹a = y + 1", "f 0 = 0\nf y = (y + 1) * 2"),
        ("Remove", "f y = let { a = 1; ‹b = b } in a", "f y = let { a = 1 } in a"),
        (
            "Remove",
            "f y = a\n  where\n    ‹b = 2\n    -- the answer\n    a = 1",
            "f y = a\n  where\n    -- the answer\n    a = 1",
        ),
        (
            "Merge",
            "f b = ‹let a = b in let b = 2 in a + b",
            "f b = let { a = b; b' = 2 } in a + b'",
        ),
        (
            "Merge",
            "f y =\n  ‹let a = 1  -- one\n  in let b = 2\n         c = 3\n     in a + b + c",
            "f y =\n  let a = 1  -- one\n      b = 2\n      c = 3\n     in a + b + c",
        ),
        (
            "Float",
            r"f n = \x -> let ‹k = n * n in k + x",
            r"f n = let k = n * n in \x -> k + x",
        ),
        ("Float", "f x = let ‹k = 6 * 7 in k + x", r"f = let k = 6 * 7 in \x -> k + x"),
        (
            "Share",
            "f n = ‹n * n + abs(n*n)",
            "f n = let shared = n * n in shared + abs shared",
        ),
        (
            "Apply",
            "f y = (‹\\x -> case x of 1 -> 2 -- one\n                       _ -> 3) y",
            "f y = (case y of 1 -> 2 -- one\n                 _ -> 3)",
        ),
    ],
)
def test_a_law_rewrites(beginning, before, after):
    assert results(before, beginning) == [after]


@pytest.mark.parametrize(
    ("beginning", "source"),
    [
        ("Apply", r"f y = (‹\(a, b) -> a) y"),
        ("Apply", r"f y = quote ((‹\x -> x) 1)"),
        ("Choose", "f y = ‹case y of { 1 -> 2 }"),
        ("Choose", "f y = ‹case Just y of { Just 1 -> 2; _ -> 3 }"),
        ("Choose", 'f y = ‹case Just y of { ("Just", _) -> 2; _ -> 3 }'),
        ("Unfold", "k = 6 * 7\nf y = ‹k"),
        ("Unfold", "sq x = x * x\nf y = map ‹sq y"),
        ("Unfold", "g 0 0 = 1\ng _ _ = 2\n‹g 1 1"),
        ("Unfold", "g a 0 = a\ng b _ = b\n‹g 1 1"),
        ("Unfold", "g id 0 = id\ng _ n = id n\n‹g 1 1"),
        ("Unfold", "g n | n > 0 = 1\n‹g 1"),
        ("Inline", "f y = let ‹a = y + 1 in a * a"),
        ("Inline", r"f y = let ‹a = y + 1 in \x -> a"),
        ("Inline", "f y = let ‹a = y + 1 in [a | _ <- y]"),
        ("Remove", "f y = let ‹a = 1 in a"),
        ("Float", r"f = \x -> let ‹k = x * x in k"),
        ("Float", r"f = \x -> let { j = x; ‹k = j * j } in k"),
        ("Share", r"f n = ‹n * n + (\n -> n * n) 1"),
    ],
)
def test_a_law_is_not_offered_where_its_side_condition_fails(beginning, source):
    assert results(source, beginning) == []


def test_titles_give_the_law_and_the_cost_and_admit_to_the_conjecture():
    assert [*offers(r"f y = (‹\x -> x) y")] == ["Apply the lambda (β: saves 2 ticks or more)"]
    assert "conjecture" in next(iter(offers("f n = ‹n * n + n * n")))
    floats = [offers(rf"f = \x -> let ‹k = {value} in k k") for value in ("1 + 1", r"\y -> y")]
    assert [["conjecture" in title for title in each] for each in floats] == [[True], [False]]
