"""Programs that were written for the first release still mean what they meant.

The files in `released` are frozen: samples, the manual's examples, and uses of pairs and names
that later syntax could have taken away.
"""

from pathlib import Path

import pytest

from commands import ef

RELEASED = Path(__file__).parent / "released"
CHECKED = [path for path in sorted(RELEASED.rglob("*.ef")) if "-- =>" in path.read_text("utf-8")]


@pytest.mark.parametrize("path", CHECKED, ids=lambda path: path.stem)
def test_a_released_program_meets_its_expectations(path):
    done = ef("test", path)
    assert (done.returncode, done.stderr) == (0, "")
    assert not done.stdout.startswith("0 passed")


def test_released_samples_get_no_warning():
    assert ef("check", *RELEASED.glob("samples/*.ef")).stdout == ""


@pytest.mark.parametrize("strategy", ["full", "hnf", "complete", "optimal", "name", "sestoft"])
def test_every_machine_takes_a_constructor_for_a_pair(strategy):
    assert ef("test", RELEASED / "pairs.ef", "-s", strategy).stdout == "22 passed, 0 failed\n"
