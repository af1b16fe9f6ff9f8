import shutil
import subprocess

import pytest

from commands import EF, ef, ef_json

SQUARE = "square x = x * x"
MARKUP = r'"</script><img src=x> \"]; \\N &lt;"'


def test_text_in_ef_source(snapshot):
    assert ef("trace", "-", "-e", "square (3 + 4)", stdin=SQUARE).stdout == snapshot


def test_text_in_the_thesis_notation(snapshot):
    words = ("-s", "complete", "--notation", "thesis", "--every-rule", "--count", 5)
    assert ef("trace", "-", "-e", "square (3 + 4)", *words, stdin=SQUARE).stdout == snapshot


def test_json_is_versioned_and_ends_with_the_result_of_a_run():
    header, *frames, result = ef_json("trace", "-", "-e", "square 3", stdin=SQUARE)
    (ran,) = ef_json("run", "-", "-e", "square 3", stdin=SQUARE)
    assert header == {"type": "trace", "version": 1, "expression": "square 3", "strategy": "lazy"}
    assert frames[1]["location"] == {
        "path": "<stdin>",
        "line": 1,
        "column": 12,
        "endLine": 1,
        "endColumn": 15,
    }
    assert (result["value"], result["stats"] | {"seconds": 0}) == (
        "9",
        ran["stats"] | {"seconds": 0},
    )


@pytest.mark.skipif(shutil.which("dot") is None, reason="Graphviz is not installed")
def test_dot_is_valid_and_keeps_strings_as_text():
    source = ef("trace", "-e", f"id {MARKUP}", "--format", "dot", "--count", 1).stdout
    picture = subprocess.run(
        ["dot", "-Tsvg"], input=source, capture_output=True, text=True, check=True
    )
    assert r"&quot;&lt;/script&gt;&lt;img src=x&gt; \&quot;]; \\N &amp;lt;&quot;" in picture.stdout


def test_an_endless_trace_streams_and_ends_cleanly_with_its_pipe():
    command = [*EF, "trace", "-e", r"(\x -> x x) (\x -> x x)", "--timeout", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as trace:
        assert b"eval beta" in trace.stdout.read(2000)
        trace.stdout.close()
        assert (trace.wait(30), trace.stderr.read()) == (0, b"")


@pytest.mark.parametrize(
    ("flag", "amount", "named"), [("--max-steps", 9, "step"), ("--timeout", 0.2, "time")]
)
def test_a_limit_ends_a_trace(flag, amount, named):
    done = ef("trace", "-e", "length [1..]", flag, amount)
    assert done.returncode == 3
    assert f"{named} limit" in done.stdout.splitlines()[-1]
