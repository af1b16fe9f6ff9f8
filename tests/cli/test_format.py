"""`ef format`, and what it does to files."""

import codecs
import errno
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from commands import EF, ef, ef_json
from efcore.frontend.formatting import saving

UNTIDY, TIDY = "f x=x+1\nf 1  -- => 2\n", "f x = x + 1\nf 1  -- => 2\n"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")


@pytest.fixture
def file(tmp_path):
    (tmp_path / "a.ef").write_bytes(UNTIDY.encode())
    return tmp_path / "a.ef"


def test_it_formats_in_place_and_names_what_it_changed(file, tmp_path):
    tidy = tmp_path / "b.ef"
    tidy.write_bytes(TIDY.encode())
    os.utime(tidy, (1, 1))
    done = ef("format", "*.ef", cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "formatted a.ef\n", "")
    assert file.read_text() == TIDY
    assert tidy.stat().st_mtime == 1
    assert sorted(os.listdir(tmp_path)) == ["a.ef", "b.ef"]


def test_check_writes_nothing(file):
    done = ef("format", file, "--check")
    assert (done.returncode, done.stdout) == (1, f"would format {file}\n")
    assert file.read_text() == UNTIDY
    done = ef("format", "-", "--check", stdin=TIDY)
    assert (done.returncode, done.stdout) == (0, "")


def test_standard_input_keeps_its_bytes():
    data = codecs.BOM_UTF8 + "f='é'\r\n".encode()
    done = subprocess.run([*EF, "format", "-"], input=data, capture_output=True, check=True)
    assert done.stdout == codecs.BOM_UTF8 + "f = 'é'\r\n".encode()


def test_the_mode_comes_from_the_name_or_the_flag(tmp_path):
    (tmp_path / "a.hs").write_text("main=do\n      print 1e3\n")
    expected = "main = do\n  print 1e3\n"
    assert ef("format", "-", "--haskell", stdin=(tmp_path / "a.hs").read_text()).stdout == expected
    ef("format", tmp_path / "a.hs")
    assert (tmp_path / "a.hs").read_text() == expected


def test_a_syntax_error_is_placed_in_the_file_as_it_now_is(file):
    file.write_text("\n\na=1\nb=)\n")
    done = ef("format", file)
    assert done.returncode == 1
    assert re.fullmatch(r".*a\.ef:2:3: error: .* \(this item is left as it is\)\n", done.stderr)
    assert file.read_text() == "a = 1\nb=)\n"


def test_json(file):
    checked, piped = ef_json("format", file, "--check"), ef_json("format", "-", stdin="a=1\nb=)")
    assert checked == [{"path": str(file), "changed": True, "leftAlone": []}]
    assert piped[0]["text"] == "a = 1\nb=)"
    assert [(each["line"], each["severity"]) for each in piped[0]["leftAlone"]] == [(2, "error")]


def test_encodings_and_marks_are_kept(tmp_path):
    forms = [
        (mark, name) for mark in ("", "\ufeff") for name in ("utf-8", "utf-16-le", "utf-16-be")
    ]
    forms += [("\ufeff", "utf-32-le"), ("\ufeff\ufeff", "utf-8")]
    for index, (mark, encoding) in enumerate(forms):
        (tmp_path / f"{index}.ef").write_bytes(f'{mark}f="😀"\r\ng=1\r'.encode(encoding))
    assert ef("format", "*.ef", cwd=tmp_path).returncode == 0
    for index, (mark, encoding) in enumerate(forms):
        expected = f'{mark}f = "😀"\r\ng = 1\r'.encode(encoding)
        assert (tmp_path / f"{index}.ef").read_bytes() == expected


def test_a_file_that_is_refused_stays_and_spares_the_rest(file, tmp_path):
    refused = {"old.ef": b"a=1\n-- caf\xe9\n", "locked.ef": b"a=1\n", "notes.md": b"a+b\n"}
    for name, data in refused.items():
        (tmp_path / name).write_bytes(data)
    (tmp_path / "locked.ef").chmod(0o444)
    done = ef("format", *refused, "absent.ef", ".", "a.ef", cwd=tmp_path)
    assert done.returncode == 2
    causes = ["line 2 is not valid UTF-8", "read-only", "does not end in", "no such file", "folder"]
    for cause, line in zip(causes, done.stderr.splitlines(), strict=True):
        assert cause in line
    assert {name: (tmp_path / name).read_bytes() for name in refused} == refused
    assert file.read_text() == TIDY


@posix_only
def test_modes_and_links_are_kept(file, tmp_path):
    script, linked = tmp_path / "script", tmp_path / "linked.ef"
    script.write_text("#!/usr/bin/env -S ef run\n1+1\n")
    script.chmod(0o751)
    linked.write_text(UNTIDY)
    (tmp_path / "soft.ef").symlink_to(file)
    (tmp_path / "hard.ef").hardlink_to(linked)
    assert ef("format", "script", "soft.ef", "hard.ef", cwd=tmp_path).returncode == 0
    assert (script.stat().st_mode & 0o777, script.read_text()[-6:]) == (0o751, "1 + 1\n")
    assert (tmp_path / "soft.ef").is_symlink()
    assert file.read_text() == linked.read_text() == TIDY


@posix_only
@pytest.mark.parametrize("names", [1, 2], ids=["replaced", "overwritten"])
def test_a_failed_write_loses_nothing(file, tmp_path, names):
    import resource

    def leave_no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(UNTIDY) + 1,) * 2)

    if names == 2:
        (tmp_path / "b.ef").hardlink_to(file)
    command = [EF[0], "-B", *EF[1:], "format", file]
    environment = {**os.environ, "XDG_CACHE_HOME": os.devnull}
    done = subprocess.run(
        command, capture_output=True, text=True, preexec_fn=leave_no_room, env=environment
    )
    assert (done.returncode, done.stderr) == (
        2,
        f"ef: error: cannot write {file}: file too large\n",
    )
    assert file.read_text() == UNTIDY
    assert len(os.listdir(tmp_path)) == names


def test_a_folder_that_takes_no_new_file(file, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(saving.tempfile, "mkstemp", refuse)
    saving.save(str(file), UNTIDY.encode(), b"1\n")
    assert file.read_bytes() == b"1\n"


def test_a_file_that_was_edited_meanwhile_is_not_written(file):
    with pytest.raises(OSError, match="it changed while"):
        saving.save(str(file), b"an earlier text", b"1\n")
    assert file.read_text() == UNTIDY


def test_the_manuals_example():
    page = (Path(__file__).parents[2] / "docs" / "formatting.md").read_text(encoding="utf-8")
    before, after = re.findall(r"^```\w+\n(.*?)^```", page, re.M | re.S)
    assert ef("format", "-", stdin=before).stdout == after


def test_running_does_not_load_the_formatter():
    command = [EF[0], "-X", "importtime", *EF[1:], "run", "-e", "1"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "efcore.frontend.syntax" in imports
    assert "formatting" not in imports
