from derivations import faults, stepper
from programs import session


def terms(expression, source="", strategy="lazy"):
    return [line.term.text for line in stepper(session(source), expression, strategy).lines()]


def test_a_lazy_pattern_stays_a_pattern_until_its_value_is_known():
    assert terms("add (id (1, 2))", "add (a, b) = a + b")[1:] == [
        "let (a, b) = id (1, 2) in a + b",
        "1 + 2",
        "3",
    ]
    assert terms("first (id [1])", "first (x:xs) = x + 1")[1] == "let (x:_) = id [1] in x + 1"


def test_a_term_means_the_same_where_the_preludes_names_are_taken():
    scope = session("xs ++ ys = 0\ndata Box = Box Int")
    for expression in ["[a + b | a <- [1, 2], b <- [a]]", "(head (Box 0), 3 + 4)"]:
        assert faults(scope, expression, "lazy") == []


def test_by_name_an_argument_is_shown_as_far_as_its_match_has_evaluated_it():
    assert terms("map id (id [])", strategy="name") == ["map id (id [])", "map id []", "[]"]
