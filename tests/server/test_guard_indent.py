from lsprotocol import types

# The text just after a key, and how many spaces its last line then gains.
CASES = [
    ("f x\n|", 2),
    ("g = 1\n\nf (x:xs) [y]  -- why\n-- and how\n|", 2),
    ("f x\n| x > 0 =", 2),
    ("f x | x > 0 = 1\n|", 4),
    ("f x\n    | x > 0 = [y | y <- x]\n|", 4),
    ("f x\n  | x > 0 = let y = 1 in y\n|", 2),
    ("f x\n  | x > 0 = case x of\n    1 -> 2\n|", 2),
    ("f = go\n  where\n    go n\n    |", 2),
    ("f = go\n  where go n\n  |", 8),
    ("f = go\n  where\n    a = 1\n    go n\n    |", 2),
    ("f x\n  | a = go\n  where go n\n  |", 8),
    ("f x = case x of\n  Just y\n  |", 2),
    ("f x =\n  let g y\n  |", 6),
    ("data T = A\n|", 7),
    ("data T\n  = A\n|", 2),
    ('f "of"\n|', 2),
    ("f x\n  |", 0),
    ("f x\n |", 0),
    ("f x\n  | a = 1\n  |", 0),
    ("f x\n  | a = case x of\n      1 -> 2\n  |", 0),
    ("f x\n  | a = case x of\n      1 | b -> 2\n  |", 0),
    ("f x\n  | a = do\n      print 1\n  |", 0),
    ("data T\n  = A\n  |", 0),
    ("xs =\n  [ x\n  |", 0),
    ("f x =\n  a\n  |", 0),
    ("f x = 1\n|", 0),
    ("f x\n|| y =", 0),
    ("f x\n{- a table\n|", 0),
    ("f x\n{-\n|‹ -}", 0),
    ("f x |", 0),
    ("\n|", 0),
    (")\n|", 2),
]


async def after_typing(buffer, key):
    options = {"tabSize": 2, "insertSpaces": True}
    edits = await buffer.ask(types.TEXT_DOCUMENT_ON_TYPE_FORMATTING, ch=key, options=options)
    return buffer.after(edits)


async def test_a_guard_moves_right_only_if_layout_would_cut_it_off(editor):
    buffer, gained = editor.open(""), []
    for source, _ in CASES:
        buffer.edit(source if "‹" in source else source + "‹")
        text = await after_typing(buffer, buffer.text[buffer.offset(buffer.cursor) - 1])
        above, _, last = buffer.text.rpartition("\n")
        spaces = len(text) - len(buffer.text)
        assert text in (buffer.text, f"{above}\n{' ' * spaces}{last}")
        gained.append((source, spaces))
    assert gained == CASES


async def test_enter_moves_guards_that_were_typed_too_fast_and_the_new_line_with_them(editor):
    buffer = editor.open("f x\r\n| x = 1\r\n| y = 0\r\n‹\r\ng = 2")
    assert await after_typing(buffer, "\n") == "f x\r\n  | x = 1\r\n  | y = 0\r\n  \r\ng = 2"
