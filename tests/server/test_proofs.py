import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from editor import changes_of, eventually

PROVED = "proof one x: (\\y -> y) x >~ x\n  <~> {beta} 2✓x\n  >~ {tick-elim, tick-elim} x\n"
WRONG = PROVED.replace("2✓", "3✓")
CITING = """\
f = \\x -> x
assume given x: f x >~ x
proof uses y: f y >~ y
  >~ {given} y
proof unfolds: f <~> 2✓\\x -> x
  <~> {value-beta f} 2✓\\x -> x
"""


def at(source, before):
    """With the cursor at the last place where `before` stands."""
    head, _, tail = source.rpartition(before)
    return f"{head}‹{before}{tail}"


async def marks(buffer, count):
    async def found():
        labels = [each.label for each in await buffer.hints_now() if "∎" in each.label]
        return labels if len(labels) == count else None

    return await eventually(found)


async def test_a_wrong_step_is_an_error_that_moves_and_can_be_fixed(editor):
    buffer = editor.open(WRONG)
    (wrong,) = await buffer.diagnostics(1)
    assert (wrong.severity, wrong.range.start.line) == (types.DiagnosticSeverity.Error, 1)
    buffer.edit("-- moved\n" + at(WRONG, "<~>"))
    published = await eventually(lambda: editor.client.diagnostics.get(buffer.uri) is not None)
    assert published
    assert [each.range.start.line for each in editor.client.diagnostics[buffer.uri]] == [2]
    fixes = [e for e in (await buffer.actions()).values() if e.kind == "quickfix"]
    assert "-- moved\n" + PROVED in [buffer.after(changes_of(e.edit)[buffer.uri]) for e in fixes]
    buffer.edit(PROVED)
    assert await marks(buffer, 1) == ["∎ proved"]
    assert await buffer.diagnostics(0) == []


async def test_editing_a_definition_checks_its_proofs_again(editor):
    buffer = editor.open(CITING)
    resting, _ = await marks(buffer, 2)
    assert resting.startswith("∎ proved · rests on")
    buffer.edit(CITING.replace("f = \\x -> x", "f = \\x -> ✓x"))
    (wrong,) = await buffer.diagnostics(1)
    assert wrong.range.start.line == 5


async def test_an_edit_below_keeps_what_a_proof_rests_on(editor):
    source = PROVED + CITING + "proof last x: f x >~ x\n  >~ {uses} x\n"
    buffer = editor.open(source)
    before = await marks(buffer, 4)
    buffer.edit(source.replace("last", "final"))
    assert await marks(buffer, 4) == before
    assert before[-1] == "∎ proved · rests on the assumption given"


@pytest.mark.parametrize(
    ("source", "added"),
    [
        ("proof p x: ‹(\\y -> y) x <~> 2✓x  -- why\r\n", "  <~> {beta} 2✓x\r\n"),
        ("proof p x: (\\y -> y) x <~> 2✓x\n  ‹(\\y -> y) x\n", "    <~> {beta} 2✓x\n"),
        (
            "proof p x: ✓(\\y -> y) x >~ 2✓x\n     >~ {tick-elim} ‹(\\y -> y) x\n",
            "     <~> {beta} 2✓x\n",
        ),
    ],
)
async def test_a_next_step_is_written_on_a_line_of_its_own(editor, source, added):
    buffer = editor.open(source)
    (unfinished,) = await buffer.diagnostics(1)
    assert unfinished.severity == types.DiagnosticSeverity.Information
    offered = (await buffer.actions()).values()
    assert buffer.text + added in [buffer.after(changes_of(e.edit)[buffer.uri]) for e in offered]


async def test_a_next_step_begins_an_induction_s_chain(editor):
    buffer = editor.open("proof p x: (\\y -> y) x >~ x\n  by ‹induction\n")
    offered = await eventually(buffer.actions)
    texts = [buffer.after(changes_of(each.edit)[buffer.uri]) for each in offered.values()]
    assert buffer.text + "  left\n    <~> {beta} 2✓x\n" in texts


@pytest.mark.parametrize(
    ("source", "shown", "absent"),
    [
        (at(PROVED, "beta"), "(\\x -> M) y <~> 2✓M[y/x]", "bindings"),
        (at(PROVED, "<~>"), "costs exactly as much as", "improved"),
        (at(CITING, "given"), "Assumed", "uses"),
        (at(CITING, "y >~"), "parameter of uses", "needed"),
        ("proof p: id >~ id by ‹theorem", "Improvement Theorem", "conjecture"),
        ("proof p: 1 >~ 1\n  >~ {‹beta-expand} 1", "conjecture", "constructor"),
    ],
)
async def test_hovers(editor, source, shown, absent):
    assert absent not in await editor.open(source).hover_showing(shown)


@pytest.mark.parametrize(
    ("typed", "offered", "absent"),
    [
        ("  >~ {‹}", {"beta", "one"}, {"later", "p", "map"}),
        ("  >~ {beta, let-fl‹", {"let-flatten"}, {"length"}),
        ("  >~ {value-beta ma‹}", {"map"}, {"beta"}),
        ("  by ‹", {"induction", "imp-omega"}, {"beta"}),
        ("  >~ ti‹", {"✓", "tick"}, {"tick-elim"}),
        ("  >~ 2ti‹", {"✓"}, {"tick"}),
        ("  >~ (it‹", {"items"}, {"✓"}),
    ],
)
async def test_completion(editor, typed, offered, absent):
    buffer = editor.open(f"{PROVED}proof p items: 1 >~ 1\n{typed}\nassume later: 1 >~ 1")
    labels = {each.label for each in (await buffer.ask(types.TEXT_DOCUMENT_COMPLETION)).items}
    assert offered <= labels
    assert not absent & labels


@pytest.mark.parametrize(
    ("place", "new", "expected"),
    [
        ("given", "f-id", CITING.replace("given", "f-id")),
        ("f}", "g", CITING.replace("\nf ", "\ng ").replace(" f", " g").replace("f =", "g =")),
        ("y\np", "z", CITING.replace("y", "z")),
    ],
)
async def test_renaming(editor, place, new, expected):
    buffer = editor.open(at(CITING, place))
    edit = await buffer.ask(types.TEXT_DOCUMENT_RENAME, newName=new)
    assert buffer.after(changes_of(edit)[buffer.uri]) == expected


BY_THEOREM = """\
self f = let { BODY = \\me -> f (me me); rest = BODY BODY } in f rest
recursive f = f (recursive f)
proof same: self <~> recursive
  by theorem
    <~> {value-beta BODY, beta}
      \\f -> let { TERM = \\me -> f (me me); r = 4✓(f (TERM TERM)) } in f r
    <~> {value-beta self, beta} \\f -> f (self f)
"""


@pytest.mark.parametrize(
    ("place", "renamed"), [("BODY =", "BODY"), ("BODY,", "BODY"), ("TERM =", "TERM")]
)
async def test_a_reason_by_theorem_is_renamed_with_the_function_s_local(editor, place, renamed):
    def halves(text):
        return text.replace("BODY", "half").replace("TERM", "half")

    buffer = editor.open(halves(at(BY_THEOREM, place)))
    edit = await buffer.ask(types.TEXT_DOCUMENT_RENAME, newName="part")
    buffer.edit(buffer.after(changes_of(edit)[buffer.uri]))
    assert buffer.text == halves(BY_THEOREM.replace(renamed, "part"))
    assert await marks(buffer, 1) == ["∎ proved"]


@pytest.mark.parametrize("new", ["beta", "uses", "a b", ""])
async def test_a_lemma_s_new_name_must_be_free(editor, new):
    with pytest.raises(JsonRpcException, match=r"law|already|not a valid"):
        await editor.open(at(CITING, "given")).ask(types.TEXT_DOCUMENT_RENAME, newName=new)


async def test_navigation_and_structure(editor):
    buffer = editor.open(at(CITING, "given"))
    assert (await buffer.ask(types.TEXT_DOCUMENT_DEFINITION)).range.start == types.Position(1, 7)
    symbols = await buffer.ask(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    assert [each.name for each in symbols] == ["f", "given", "uses", "unfolds"]
    folds = await buffer.ask(types.TEXT_DOCUMENT_FOLDING_RANGE)
    assert [(each.start_line, each.end_line) for each in folds] == [(2, 3), (4, 5)]
    buffer.edit("assume p: 1 >~ 1")
    tokens = await buffer.ask(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL)
    assert list(tokens.data[2::5]) == [len("assume"), len("p")]


async def test_every_request_is_answered_while_a_proof_is_typed(editor):
    buffer = editor.open("")
    source = PROVED + "proof p x: id x >~ x\n  by induction [t/x]\n  left\n    <~> {one, gc (+)} ✓x"
    for end in range(len(source) + 1):
        buffer.edit(source[:end] + "‹")
        await buffer.actions()
        await buffer.hover()
        for method in ("completion", "semanticTokens/full", "documentSymbol", "signatureHelp"):
            await buffer.ask(f"textDocument/{method}")
    assert await marks(buffer, 1) == ["∎ proved"]
    assert not [each for each in editor.client.log_messages if each.type == types.MessageType.Error]


async def test_a_counterexample_follows_the_first_verdict(editor):
    buffer = editor.open("proof p x y: x >~ y\n  >~ y\n")
    first = (await buffer.diagnostics(1))[0].message
    later = await eventually(
        lambda: [e.message for e in editor.client.diagnostics[buffer.uri] if e.message != first]
    )
    assert later[0].startswith(first)
