import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { after, afterEach, before, describe, it } from "node:test";
import { extensionRoot } from "../../scripts/run.mjs";
import { eventually, expectText, launchEditor, textOf } from "./harness.mjs";

const ONE_LINE_OUTPUT = "HELLO ⏎  ⏎ <img src=x> ⏎ ([1],[2])";

describe("Haskell mode", () => {
  let editor, view;
  before(async () => {
    editor = await launchEditor({ files: path.join(extensionRoot, "test/editor/haskell") });
    view = editor.webview;
  });
  afterEach(() => editor.reset());
  after(() => editor?.close());

  const expectResult = (pattern) => eventually(async () => assert.match((await editor.decorations()).join("\n"), pattern));
  const expectTexts = (selector, expected) => eventually(async () => assert.deepEqual(await view.locator(selector).allTextContents(), expected));

  async function openAsEf() {
    await editor.open("Main.hs");
    await editor.setLanguageToEf();
    await editor.expectStrategy("lazy");
  }

  async function runOn(text, context, command) {
    await editor.select(text, context);
    await editor.command(command);
  }

  async function trace(text, context) {
    await openAsEf();
    await runOn(text, context, "Ef: Show Graph Trace");
    await view.locator(".node").first().waitFor();
    await editor.focusWebview();
    await editor.page.keyboard.press("2");
    await view.locator(".trace[data-unit=reduction]").waitFor();
  }

  it("leaves a .hs file alone until its language is set to Ef, and then runs its main", async () => {
    await editor.open("plain.ef");
    await editor.expectStrategy("lazy");
    await editor.open("Main.hs");
    await expectText(editor.page.locator('[id="status.editor.mode"]'), /Plain Text/);
    await editor.strategyItem.waitFor({ state: "hidden" });
    await editor.setLanguageToEf();
    await editor.expectLine("splitAt", /⇒ HELLO ⏎ +⏎ <img src=x> ⏎ \(\[1\],/);
    assert.equal(await editor.page.locator(".squiggly-error, .squiggly-warning").count(), 0);
  });

  it("shows what a selected action writes", async () => {
    await openAsEf();
    await runOn("return ()", "quiet =", "Ef: Evaluate Selection");
    await expectResult(/^⇒ \(no output\) · /);
    await runOn("main", "main =", "Ef: Evaluate Selection");
    await expectResult(/^⇒ HELLO ⏎ +⏎ <img src=x> ⏎ \(\[1\],\[2\]\) · /);
  });

  it("compares an action's output, and marks the rows that ran different library code", async () => {
    await openAsEf();
    await runOn("main", "main =", "Ef: Compare Strategies");
    await expectText(view.getByRole("status"), /^\d+ strategies$/);
    await expectTexts('tr[data-strategy="lazy"] .value', [ONE_LINE_OUTPUT]);
    await expectTexts("tr.result th:has(.loop-mark)", ["hnf †", "complete †", "optimal †"]);
    await expectTexts(".bar-row .strategy:has(.loop-mark)", ["hnf †", "complete †", "optimal †"]);
    assert.match(await textOf(view.locator(".loop-note")), /^† These rows ran different library code\..*\bmap\b/);
    assert.equal(await view.locator("img").count(), 0);

    await runOn("30 + 6", "ada =", "Ef: Compare Strategies");
    await expectTexts("td.value", Array(12).fill("36"));
    assert.equal(await view.locator(".loop-mark, .loop-note").count(), 0);
  });

  it("draws a constructor as one node, and a case with an edge for each alternative", async () => {
    await trace("size (Node (Node Leaf 1 Leaf) 2 Leaf)", "small =");
    await editor.page.keyboard.press("ArrowRight");
    await expectTexts(".graph .edge-label.alternative", ["Leaf", "Node _ _ _", "_"]);
    await expectTexts(".node.constructor .label", ["Node", "Node"]);
    await expectTexts(".node.unbound .label", ["l", "r"]);
    await expectText(view.locator(".legend"), /constructor.*bound once matched.*alternative of a case/s);
    await editor.page.keyboard.press("End");
    await expectTexts(".output", ["2"]);
  });

  it("labels a record's edges with its fields", async () => {
    await trace("ada", "ada =");
    await expectTexts(".graph .edge-label", ["name", "age"]);
  });

  it("shows an action's output in a trace, line by line", async () => {
    await trace("main", "main =");
    await editor.page.keyboard.press("End");
    await expectTexts(".output div", ["HELLO", "", "<img src=x>", "([1],[2])"]);
    assert.ok((await view.locator(".output div").nth(1).boundingBox()).height > 0);
  });

  it("switches a plain file that has a character to Haskell mode", async () => {
    await editor.open("plain.ef");
    await editor.page.locator(".squiggly-error").first().waitFor();
    await editor.select("a'", "initial =");
    await editor.codeAction("Switch this file to Haskell mode");
    await editor.expectLine("LANGUAGE", /^\{-# LANGUAGE Haskell2010 #-\}/);
    await editor.expectLine("[initial", /⇒ "ab" /);
  });

  it("follows an imported .hs file on the disk", async () => {
    await openAsEf();
    await runOn("greeting", "toUpper", "Ef: Evaluate Selection");
    await expectResult(/^⇒ "hello" /);
    writeFileSync(path.join(editor.folder, "Names.hs"), 'greeting = "bye"\n');
    await editor.expectLine("splitAt", /⇒ BYE /);
    await expectResult(/^$/);
  });
});
