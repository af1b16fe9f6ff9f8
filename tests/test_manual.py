"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from commands import ef, ef_json
from efcore.core.laws import LAWS
from efcore.machines.strategies import STRATEGIES

ROOT = Path(__file__).parent.parent
PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def examples(language):
    return [
        pytest.param(block, id=f"{path.stem}-{index}")
        for path, text in sorted(PAGES.items())
        for index, block in enumerate(re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S))
    ]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The samples, and each example whose first line names its file."""
    made = tmp_path_factory.mktemp("manual")
    shutil.copytree(ROOT / "samples", made / "samples")
    for example in examples("ef"):
        if named := re.match(r"-- (\w+\.ef)\n", example.values[0]):
            (made / named[1]).write_text(named.string, encoding="utf-8")
    return made


@pytest.mark.parametrize("source", examples("ef"))
def test_ef_examples(source):
    done = ef("test", "-", stdin=source)
    assert done.returncode == 0, done.stdout + done.stderr
    checks = len(re.findall(r"-- =>|^proof ", source, re.M))
    assert f"{checks} passed" in done.stdout


@pytest.mark.parametrize("transcript", examples("console"))
def test_command_examples(transcript, folder):
    for exchange in transcript.split("$ ef ")[1:]:
        command, _, expected = exchange.partition("\n")
        shown = ef(*shlex.split(command), cwd=folder).stdout
        parts = re.split(r"^…\n", expected, flags=re.M)
        assert re.fullmatch(".*".join(map(re.escape, parts)), shown, re.S), shown


def test_the_first_page_counts_truly(folder):
    def counts(file, query):
        stats = ef_json("run", file, "-e", query, cwd=folder)[0]["stats"]
        return stats["beta"], stats["delta"]

    page = PAGES[ROOT / "docs" / "first-program.md"]
    assert counts("total.ef", "3 + 4") == (2, 1)
    assert "| In all | {} | {} |".format(*counts("total.ef", "total 0 [1, 2, 3]")) in page
    assert f"still says `{counts('strict.ef', 'total 0 [1, 2, 3]')[0]} β`" in page


@pytest.mark.parametrize("transcript", examples("pycon"))
def test_python_examples(transcript):
    parsed = doctest.DocTestParser().get_doctest(transcript, {}, "manual", None, 0)
    assert doctest.DocTestRunner().run(parsed) == (0, transcript.count(">>>"))


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda path: path.stem)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_each_law_is_stated_as_the_checker_has_it():
    for law in LAWS.values():
        assert f"| `{law.name}` | `{law.statement}` |" in PAGES[ROOT / "docs" / "proofs.md"]


def test_every_strategy_and_option_is_described():
    names = [each.name for entry in STRATEGIES for each in (entry, *entry.options)]
    assert not [
        n for n in names if not re.search(rf"[`+]{n}[`:]", PAGES[ROOT / "docs/strategies.md"])
    ]
