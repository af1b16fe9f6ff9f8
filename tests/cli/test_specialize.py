import pytest

from commands import ef, ef_json

POWER = "power n x = if n == 0 then 1 else x * power (n - 1) x\n"
UPTO = "upto n x = if n == 1000 then 0 else if x == n then n else upto (n + 1) x\n"
PLACE = {"path": "a.ef", "line": 1, "column": 59, "endLine": 1, "endColumn": 73}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.ef").write_text(UPTO + "specialize (upto 0) 500  -- => 500\n")
    return tmp_path


def test_a_stop_is_a_note_with_its_place(folder):
    words = ("specialize", "a.ef", "-e", "upto 0", "--unfold", 3)
    done = ef(*words, cwd=folder)
    assert done.returncode == 0
    assert done.stderr.startswith("a.ef:1:59: note: `upto` was unfolded 3 times")
    assert ", a larger `--unfold`" in done.stderr
    assert " ".join(done.stdout.split()).endswith("if x == 2 then 2 else upto 3 x")
    (result,) = ef_json(*words, cwd=folder)
    assert done.stdout == result["value"] + "\n"
    assert result["stops"] == [{"message": result["message"], "location": PLACE}]


@pytest.mark.parametrize("words", [["run"], ["test"], ["compare", "-s", "lazy"]])
def test_a_run_says_where_specialize_stopped(folder, words):
    done = ef(*words, "a.ef", cwd=folder)
    assert done.returncode == 0
    assert done.stderr.count("a.ef:1:59: note: `upto` was unfolded") == 1
    assert "pass the number that starts it as an argument" in done.stderr
    (result,) = ef_json(*words, "a.ef", cwd=folder)
    assert [stop["location"] for stop in result["stops"]] == [PLACE]
    assert (result["value"], result["message"]) == ("500", None)


def test_the_cost_of_specialize_is_shown(folder):
    spent = ef_json("run", "a.ef", cwd=folder)[0]["stats"]["specializing"]
    assert f" β ({spent:,} specializing)" in ef("run", "a.ef", "--stats", cwd=folder).stderr
    table = ef("compare", "a.ef", "-s", "lazy", "-s", "full", cwd=folder).stdout
    assert table.endswith(f"\n\nThe betas of lazy include {spent:,} spent specializing.\n")


def test_the_files_own_calls_are_counted_before_and_after():
    source = POWER + "cube = power 3\npower 3 5\npower 2 5\npower 3\nmain = cube 2\n"
    (result,) = ef_json("specialize", "-", "-e", "power 3", stdin=source)
    assert [call["expression"] for call in result["calls"]] == ["power 3 5", "main"]
    assert "stops" not in result
    before, after = (result["calls"][0][side]["beta"] for side in ("before", "after"))
    assert after < before == ef_json("run", "-", stdin=source)[0]["stats"]["beta"]
    done = ef("specialize", "-", "-e", "power 3", stdin=source)
    assert done.stdout == "\\x -> x * (x * (x * 1))\n"
    assert done.stderr.startswith(f"  power 3 5: {before} β before, {after} β after\n")
