import assert from "node:assert/strict";
import { after, afterEach, before, describe, it } from "node:test";
import { eventually, launchEditor, textOf } from "./harness.mjs";

describe("a strategy's options", () => {
  let editor;
  before(async () => (editor = await launchEditor()));
  afterEach(() => editor.reset());
  after(() => editor?.close());

  const titled = (text) => editor.page.locator(".quick-input-title", { hasText: text }).waitFor();
  const row = (label) =>
    editor.page.locator(".quick-input-list .monaco-list-row", { has: editor.page.locator(".label-name").getByText(label, { exact: true }) });

  async function openPicker(file, strategy) {
    await editor.open(file);
    await editor.expectStrategy(strategy);
    await editor.strategyItem.click();
    await titled("Strategy for");
  }

  it("are chosen behind the gear, one of each group, with the number of processors", async () => {
    await openPicker("pragma.ef", "complete");
    await editor.page.keyboard.type("spine");
    await row("spine:4").hover();
    await row("spine:4").getByLabel("Choose options and processors").click();
    await titled("Options for spine");
    for (const option of ["cycle", "trim", "unfold"]) await row(option).getByRole("checkbox").click();
    await eventually(async () => assert.equal(await row("cycle").getByRole("checkbox").isChecked(), false));
    await editor.page.getByRole("button", { name: "OK", exact: true }).click();
    await titled("Processors for spine");
    await editor.page.locator(".quick-input-box input").fill("3");
    await editor.page.keyboard.press("Enter");
    await editor.expectLine("STRATEGY", / spine:3\+unfold\+trim #/);
  });

  it("can be typed, go into the setting, and get a row in the comparison", async () => {
    await openPicker("values.ef", "lazy");
    await editor.pick("need-graph+unfold+trim");
    await editor.expectStrategy("need-graph+unfold+trim");
    await editor.expectLine("double (3", /⇒ 42 /);
    assert.equal(await textOf(editor.notifications), "");

    await editor.clickLens("Compare", "double (3");
    for (const strategy of ["need-graph", "need-graph+unfold+trim"]) {
      await editor.webview.locator(`tr.result[data-strategy="${strategy}"] .value`, { hasText: "42" }).waitFor();
    }
    await editor.webview.locator('tr.detail[data-strategy="spine:4"]', { hasText: /rounds.*wasted.*speed/ }).waitFor();
  });
});
