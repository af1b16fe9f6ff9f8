import pytest

from agreement import check
from programs import run

SEEDS_PER_TEST = 60


@pytest.mark.parametrize("batch", range(10))
def test_every_strategy_agrees_with_the_reference(batch):
    with_values = sum(
        check(seed) for seed in range(batch * SEEDS_PER_TEST, (batch + 1) * SEEDS_PER_TEST)
    )
    assert with_values > SEEDS_PER_TEST // 2


@pytest.mark.parametrize("seed", [53305, 95914])
def test_hnf_sees_no_black_hole_in_a_value_that_it_is_still_making(seed):
    assert check(seed)


def test_the_term_on_which_the_published_optimal_algorithm_fails():
    term = r"(\v -> v v (v k)) (\v -> s v s) (\a -> 0)"
    result = run(term, "k a b = a; s a b c = a c (b c)", "optimal")
    assert (result.value, result.stats["beta"]) == ("0", 16)
