from derivations import stepper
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


def test_by_name_an_argument_is_shown_as_far_as_its_match_has_evaluated_it():
    assert terms("map id (id [])", strategy="name") == ["map id (id [])", "map id []", "[]"]
