from commands import ef, ef_json


def test_json_has_a_line_for_each_term_and_then_the_result(tmp_path):
    file = tmp_path / "square.ef"
    file.write_text("-- a comment\nsquare x = x * x\n")
    first, second, *_, last, result = ef_json("steps", file, "-e", "square (3 + 4)")
    assert (first["type"], first["term"], first["reason"]) == ("step", "square (3 + 4)", None)
    assert second["reason"] == "square x = x * x"
    assert second["term"][slice(*second["redex"])] == "3 + 4"
    assert second["location"]["line"] == 2
    assert (last["term"], result["type"], result["value"]) == ("49", "result", "49")


def test_markdown_is_a_block_that_the_users_text_cannot_close():
    assert ef("steps", "-e", 'id "```"', "--format", "markdown").stdout.splitlines() == [
        "````haskell",
        '  ‹id "```"›',
        "= { id x = x }",
        '  "```"',
        "````",
    ]


def test_latex_escapes_the_users_text(snapshot):
    expression = r'take 1 (map (\c -> c) "%{$_") ++ [7 `mod` 2]'
    assert ef("steps", "--haskell", "-e", expression, "--format", "latex").stdout == snapshot


def test_latex_spells_out_greek_letters_and_keeps_quotes_straight():
    written = ef("steps", "--haskell", "-e", r"(\α xΔ -> α) 'a' 1", "--format", "latex").stdout
    assert written.isascii()
    assert r"$\alpha$ x$\Delta$" in written
    assert r"\textquotesingle{}a\textquotesingle{}" in written


def test_an_error_follows_the_term_that_has_it():
    done = ef("steps", "-e", "1 + head (tail [1])")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (1, "  1 + head []")
    assert "error:" in done.stderr


def test_an_endless_derivation_stops_at_a_count_or_a_limit():
    omega = r"(\x -> x x) (\x -> x x)"
    counted = ef("steps", "-e", omega, "--count", "2")
    assert (counted.returncode, counted.stdout.count("= {")) == (0, 2)
    limited = ef("steps", "-e", omega, "--max-steps", "50")
    assert limited.returncode == 3
    assert "step limit of 50 steps" in limited.stderr
