import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { after, afterEach, before, describe, it } from "node:test";
import { extensionRoot } from "../../scripts/run.mjs";
import { eventually, expectText, launchEditor } from "./harness.mjs";

const KEY_MS = 35;
// Long enough for the suggestion list to open at the end of a line, as it does for a person.
const PAUSE_MS = 500;
const PRAGMA = "{-# LANGUAGE Haskell2010 #-}";
const OUTDENT = "\b";

describe("typing a program key by key", () => {
  let editor;
  before(async () => (editor = await launchEditor({ files: path.join(extensionRoot, "test/editor/typing") })));
  afterEach(() => editor.reset());
  after(() => editor?.close());

  async function startFile() {
    await editor.open("typed.ef");
    await editor.expectStrategy("lazy");
    await editor.page.keyboard.press("ControlOrMeta+a");
    await editor.page.keyboard.press("Delete");
    await typeLines(PRAGMA);
  }

  async function typeLines(...lines) {
    for (const line of lines) {
      for (const key of line) await editor.page.keyboard.press(key === OUTDENT ? "Backspace" : key, { delay: KEY_MS });
      await editor.page.waitForTimeout(PAUSE_MS);
      await editor.page.keyboard.press("Enter");
    }
  }

  async function expectFile(...lines) {
    await editor.page.keyboard.press("ControlOrMeta+s");
    const saved = () => readFileSync(path.join(editor.folder, "typed.ef"), "utf8").trimEnd().split("\n");
    await eventually(() => assert.deepEqual(saved(), [PRAGMA, ...lines]));
  }

  it("starts a new line on Enter while the suggestion list is open", async () => {
    await startFile();
    await editor.page.keyboard.type("square x = x * x", { delay: KEY_MS });
    await editor.page.locator(".suggest-widget.visible .monaco-list-row.focused").waitFor();
    await typeLines("", "square 3");
    await expectFile("square x = x * x", "square 3");
    await editor.expectLine("square 3", /⇒ 9 /);
  });

  it("takes a record, guards and a main", async () => {
    await startFile();
    const record = "data Pet = Pet { name :: String, age :: Int } deriving Show";
    const [young, old] = ['| age pet < 2 = "young"', "| otherwise = name pet"];
    const rex = 'rex = Pet { name = "Rex", age = 3 }';
    await typeLines(record, "describe pet", `  ${young}`, old, OUTDENT + rex, "rex { age = 4 }");
    await typeLines("main = do", "putStrLn (describe rex)", "print $ age rex");
    await expectFile(record, "describe pet", `  ${young}`, `  ${old}`, rex, "rex { age = 4 }", "main = do", "  putStrLn (describe rex)", "  print $ age rex");
    await editor.expectLine("age = 4", /⇒ Pet \{name = "Rex", age = 4\} /);
    await editor.expectLine("print $", /⇒ Rex ⏎ 3 /);
  });

  it("shows the beginnings of endless constants on the lines that name them, with no warning", async () => {
    await startFile();
    await typeLines("primes = sieve [2..]", "  where sieve (p:xs) = p : sieve [x | x <- xs, mod x p /= 0]");
    await editor.page.keyboard.press("Shift+Home");
    await typeLines("data T = T Int T T deriving Show", "tree = let t n = T n (t (n + 1)) (t n) in t 1", 'laugh = cycle "ha"');
    await typeLines("small = filter (< 4) [1..]", "evens = [0, 2 ..] -- => [0,2,4,...]");
    await editor.expectLine("primes =", /⇒ \[2,3,5,7,[\d,]*… · [\d,]+ β so far/);
    await editor.expectLine("where sieve", /^[^⇒]*$/);
    await editor.expectLine("tree =", /⇒ T 1 \(T 2 /);
    await editor.expectLine("laugh =", /⇒ "hahaha/);
    await editor.expectLine("small =", /⇒ \[1,2,3… /);
    await editor.expectLine("evens =", /⇒ \[0,2,4,6,/);
    await eventually(async () => assert.equal(await editor.page.locator(".squiggly-error, .squiggly-warning").count(), 0));
    await typeLines('late = [1, 2, error "late"]');
    await editor.expectLine("late =", /⇒ error: late /);
    await editor.page.locator(".squiggly-error").waitFor();
  });

  it("indents after a word that opens a block, unless it ends a module header or a comment", async () => {
    await startFile();
    await typeLines("module Main where", "-- what to do", "f = \\case", "0 -> 1", `${OUTDENT}g n = m where`, "m = case n of", "_ -> 2");
    await typeLines(`${OUTDENT}${OUTDENT}h = k`, "  where k = case 0 of", "_ -> 3", `${OUTDENT.repeat(5)}f 0 + g 0 + h`);
    await expectFile(
      ...["module Main where", "-- what to do", "f = \\case", "  0 -> 1", "g n = m where", "  m = case n of", "    _ -> 2"],
      ...["h = k", "  where k = case 0 of", "          _ -> 3", "f 0 + g 0 + h"],
    );
    await editor.expectLine("f 0 + g", /⇒ 6 /);
  });

  it("indents a guard once its bar is typed, and nothing after a blank line", async () => {
    const typeBar = async (column) => {
      await editor.page.keyboard.press("|");
      await expectText(editor.page.locator(".editor-instance .view-line"), new RegExp(`^ {${column}}\\|$`, "m"));
    };
    await startFile();
    await typeLines("f n");
    await typeBar(2);
    await typeLines(" n < 1 = 0", "| True = g n", "where g m");
    await typeBar(10);
    await typeLines(" m > 0 = 7", "", "h :: a -> a", "h n", "| True = n", "", "h (f 1)");
    await expectFile(
      ...["f n", "  | n < 1 = 0", "  | True = g n", "  where g m", "          | m > 0 = 7", ""],
      ...["h :: a -> a", "h n", "  | True = n", "", "h (f 1)"],
    );
    await editor.expectLine("h (f 1)", /⇒ 7 /);
  });

  it("indents guards that were typed faster than the server answers", async () => {
    await startFile();
    await editor.page.keyboard.type("f n\n|n<1=0\n|True=1\n\nf 5");
    await editor.expectLine("n<1", /^ {2}\|/);
    await editor.expectLine("True", /^ {2}\|/);
    await expectFile("f n", "  |n<1=0", "  |True=1", "", "f 5");
  });

  it("expands a snippet for main, which brings a button that runs the unsaved text", async () => {
    const button = editor.page.locator('.editor-actions [aria-label^="Run main"]');
    await startFile();
    assert.equal(await button.count(), 0);
    await editor.page.keyboard.type("main", { delay: KEY_MS });
    await expectText(editor.page.locator(".suggest-widget.visible .monaco-list-row.focused"), /^main/);
    await editor.page.keyboard.press("Tab");
    await editor.expectLine("putStrLn", /^ {2}putStrLn "Hello"/);
    await editor.page.keyboard.type('$ unlines ["a", "b"] ++ "c"', { delay: KEY_MS });
    await button.click();
    await expectText(editor.page.locator(".output-view .view-lines"), /\[Running main of typed\.ef\]\na\nb\nc\n\s*\[Finished\] lazy · \d+ β/);
    await editor.command("View: Toggle Panel Visibility");
  });

  it("leaves no stray quote or bracket after a character or a prime", async () => {
    await startFile();
    const lines = ["import Data.List (foldl')", "x'' = 1 -- it's one", "foldl' (+) x'' [2]", String.raw`['a', '(', '"', '\'', '[', '\\']`];
    await typeLines(...lines);
    await expectFile(...lines);
    await editor.expectLine("(+)", /⇒ 3 /);
    await editor.expectLine("['a'", /⇒ "a\(\\"'\[\\\\" /);
  });
});
