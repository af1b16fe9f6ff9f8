"""Files as people save them."""

import codecs

import pytest

from commands import ef

CLEAN = """\
-- Grüße
greet name
  | name == "" = ("nobody", 0)
  | otherwise = (name, n - 1)
  where
        n = 3
        unused' = "x"

greet "Zoë"
"""
SAME = {
    "utf-8": CLEAN.encode(),
    "byte order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace("        n", "\tn").encode(),
    "no final newline": CLEAN.rstrip().encode(),
    "non-breaking spaces": CLEAN.replace(" ", "\xa0").encode(),
    "typographic quotes": CLEAN.replace('"Zoë"', "“Zoë”").replace("'", "’").encode(),
}
REFUSED = {
    "legacy code page": (CLEAN.encode("cp1252"), "line 1 is not valid UTF-8"),
    "a program": (b"\x7fELF\x02\x01\x01\x00\x00 some more text", "not text"),
}


def run_saved(folder, data):
    path = folder / "thèse et notes" / "mon été.ef"
    path.parent.mkdir()
    path.write_bytes(data)
    return ef("run", path)


@pytest.mark.parametrize("form", SAME)
def test_it_gives_the_clean_files_result(tmp_path, form):
    done = run_saved(tmp_path, SAME[form])
    assert (done.returncode, done.stdout) == (0, ef("run", "-e", '("Zoë", 2)').stdout)


@pytest.mark.parametrize("form", REFUSED)
def test_it_names_the_cause(tmp_path, form):
    data, cause = REFUSED[form]
    done = run_saved(tmp_path, data)
    assert done.returncode in (1, 2)
    assert cause in done.stderr
    assert "mon été.ef" in done.stderr
    assert not done.stdout


def test_an_empty_file_says_that_there_is_nothing_to_run(tmp_path):
    done = run_saved(tmp_path, b"")
    assert done.returncode == 0
    assert "no query" in done.stderr
