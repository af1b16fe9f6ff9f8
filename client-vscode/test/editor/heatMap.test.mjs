import assert from "node:assert/strict";
import { after, afterEach, before, beforeEach, describe, it } from "node:test";
import { eventually, launchEditor, PROJECT, textOf } from "./harness.mjs";

describe("Ef: Toggle Heat Map", () => {
  let editor;
  before(async () => (editor = await launchEditor({ files: PROJECT })));
  beforeEach(async () => {
    await editor.open("powers.ef");
    await editor.page.locator('.editor-actions [aria-label*="Toggle Heat Map"]').click();
  });
  afterEach(async () => {
    await statusItem().click();
    await eventually(async () => assert.deepEqual([await editor.decorations(), await tints()], [[], []]));
    await editor.reset();
  });
  after(() => editor?.close());

  const statusItem = () => editor.page.locator(".statusbar-item", { hasText: "Heat map" });
  const computed = (locator, property) =>
    locator.evaluateAll((all, name) => all.map((each) => each.ownerDocument.defaultView.getComputedStyle(each)[name]), property);
  const tints = () => computed(editor.page.locator('.view-overlays [class*="TextEditorDecorationType"]'), "backgroundColor");

  /** Waits until the labels account for just the betas that the queries' lenses show, and returns that number. */
  function settledBetas(strategy) {
    const betasIn = (text) => [...text.matchAll(/([\d,]+) β/g)].reduce((sum, [, digits]) => sum + Number(digits.replaceAll(",", "")), 0);
    return eventually(async () => {
      assert.equal((await textOf(statusItem())).trim(), `Heat map: ${strategy}`);
      const inLenses = betasIn(await textOf(editor.page.locator(".codelens-decoration")));
      assert.ok(inLenses > 0);
      assert.equal(betasIn((await editor.decorations()).join("\n")), inLenses);
      return inLenses;
    });
  }

  it("tints by work, counts each line, and dims what was never needed", async () => {
    await settledBetas("lazy");
    assert.ok(new Set(await tints()).size >= 3);
    const opacityOf = (text) => computed(editor.line("first 40").locator("span span", { hasText: text }).first(), "opacity");
    assert.deepEqual([await opacityOf("99"), await opacityOf("40")], [["0.55"], ["1"]]);
  });

  it("follows an edit", async () => {
    const before = await settledBetas("lazy");
    await editor.select("8", "eighth =");
    await editor.page.keyboard.insertText("2");
    await editor.expectLine("eighth 1", /⇒ 14 /);
    assert.ok((await settledBetas("lazy")) < before);
  });

  it("follows a change of strategy", async () => {
    const lazyBetas = await settledBetas("lazy");
    await editor.strategyItem.click();
    await editor.page.locator(".quick-input-title", { hasText: "Strategy for" }).waitFor();
    await editor.pick("complete");
    assert.ok((await settledBetas("complete")) < lazyBetas);
  });
});
