import assert from "node:assert/strict";
import { after, afterEach, before, describe, it } from "node:test";
import { eventually, expectText, launchEditor, PROJECT, textOf } from "./harness.mjs";

describe("code lenses and specialization", () => {
  let editor;
  before(async () => (editor = await launchEditor({ files: PROJECT })));
  afterEach(() => editor.reset());
  after(() => editor?.close());

  const residual = () => editor.page.locator('.monaco-editor[data-uri^="ef-residual:"]');
  const residualText = () => textOf(residual().locator(".view-line"));

  it("evaluates beside the query from the lens with its counts, in place of its hint", async () => {
    await editor.open("powers.ef");
    await editor.clickLens("β", "first 40");
    await eventually(async () => assert.match((await editor.decorations()).join("\n"), /^⇒ 42 · \d+ β$/));
    await editor.expectLine("first 40", /^[^⇒]*$/);
    await editor.expectLine("eighth 1", /⇒ 6818/);
    await editor.select("40", "first 40");
    await editor.page.keyboard.insertText("41");
    await editor.expectLine("first 41", /⇒ 43 /);
    assert.equal(await textOf(editor.notifications), "");
  });

  it("opens the graph trace of the query under the lens", async () => {
    await editor.open("powers.ef");
    await editor.clickLens("Trace", "first 40");
    await editor.page.locator(".tab", { hasText: "Trace: first 40 (99 - 1) + 2" }).waitFor();
    await expectText(editor.webview.locator("body"), /\b40\b/);
  });

  it("opens a residual program that is highlighted, read-only and not analysed", async () => {
    await editor.open("powers.ef");
    await editor.clickLens("Specialize", "power 3");
    await eventually(async () => assert.match(await residualText(), /^-- +power 3$[^]*^\\(\w+) -> \1 \* \(?\1 \* \(?\1\b/m));
    const code = residual().locator(".view-line", { hasText: "->" });
    await eventually(async () => {
      const classes = await code.locator("span span").evaluateAll((spans) => spans.map((span) => span.classList[0]));
      assert.ok(new Set(classes).size > 2);
    });

    const before = await residualText();
    await code.click();
    await editor.page.keyboard.type("z");
    await editor.page.locator(".monaco-editor-overlaymessage", { hasText: "read-only" }).waitFor();
    assert.equal(await residualText(), before);
    assert.doesNotMatch(before, /⇒/);
    assert.equal(await editor.strategyItem.count(), 0);
  });

  it("names the parameters that stay free", async () => {
    await editor.open("odd.ef");
    await editor.expectStrategy("lazy");
    await editor.select("(2 + 3) * factor");
    await editor.page.keyboard.press("ControlOrMeta+k");
    await editor.page.keyboard.press("x");
    await eventually(async () => assert.match(await residualText(), /^-- Free parameters: factor$[^]*^5 \* factor$/m));
  });

  it("says why a selection cannot be specialized", async () => {
    await editor.open("odd.ef");
    await editor.select("(2 +");
    await editor.command("Ef: Specialize Selection");
    await expectText(editor.notifications, /Cannot specialize this: \S/);
    assert.equal(await residual().count(), 0);
  });
});
