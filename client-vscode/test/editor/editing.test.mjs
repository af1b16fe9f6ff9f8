import assert from "node:assert/strict";
import { after, afterEach, before, describe, it } from "node:test";
import { eventually, launchEditor, textOf } from "./harness.mjs";

describe("editing a file", () => {
  let editor;
  before(async () => (editor = await launchEditor()));
  afterEach(() => editor.reset());
  after(() => editor?.close());

  const powerBetas = async () => Number(/⇒ 6818 · (\d+) β/.exec(await textOf(editor.line("eighth 1")))[1]);

  async function chooseStrategy(name) {
    await editor.strategyItem.click();
    await editor.page.locator(".quick-input-title", { hasText: "Strategy for" }).waitFor();
    await editor.pick(name);
    await editor.expectStrategy(name);
  }

  it("shows a value and its count after a query, and the rest in a hover", async () => {
    await editor.open("values.ef");
    // One beta for double, and two for each curried operator.
    await editor.expectLine("double (3", /⇒ 42 · 5 β/);
    await eventually(async () => {
      const hover = await textOf(await editor.hover("3", "double (3"));
      for (const part of [/42/, /lazy/, /copies/i, /steps/i]) assert.match(hover, part);
    });
  });

  it("marks a misspelt name, evaluates the rest, and follows the correction", async () => {
    await editor.open("mistake.ef");
    await editor.page.locator(".squiggly-error").waitFor();
    await eventually(async () => assert.match(await textOf(await editor.hover("doubel")), /doubel.*double/s));
    await editor.expectLine("double 5", /⇒ 10/);

    await editor.page.keyboard.press("Escape");
    await editor.select("doubel");
    await editor.page.keyboard.insertText("double");
    await editor.expectLine("double 4", /⇒ 8/);
    await editor.page.locator(".squiggly-error").waitFor({ state: "detached" });
  });

  it("evaluates again when the picker changes the setting", async () => {
    await editor.open("power.ef");
    await editor.expectStrategy("lazy");
    const lazyBetas = await eventually(powerBetas);
    await chooseStrategy("complete");
    await eventually(async () => assert.ok((await powerBetas()) < lazyBetas));
    assert.equal(await editor.line("STRATEGY").count(), 0);
    await chooseStrategy("lazy");
    await eventually(async () => assert.equal(await powerBetas(), lazyBetas));
  });

  it("rewrites the pragma of a file that has one", async () => {
    await editor.open("pragma.ef");
    await editor.expectStrategy("complete");
    const completeBetas = await eventually(powerBetas);
    await chooseStrategy("lazy");
    await editor.expectLine("STRATEGY", /\{-# STRATEGY lazy #-\}/);
    await eventually(async () => assert.ok((await powerBetas()) > completeBetas));
  });

  it("evaluates an untitled document", async () => {
    await editor.command("File: New Untitled Text File");
    await editor.page.locator('.monaco-editor.focused[data-uri^="untitled:"]').waitFor();
    await editor.setLanguageToEf();
    await editor.expectStrategy("lazy");
    await editor.page.keyboard.insertText("6 * 9");
    await editor.expectLine("6 * 9", /⇒ 54/);
  });

  it("works after restarts in quick succession", async () => {
    await editor.open("values.ef");
    for (let i = 0; i < 3; i++) await editor.command("Ef: Restart Server");
    await editor.select("7", "double (3");
    await editor.page.keyboard.insertText("9");
    await editor.expectLine("double (3", /⇒ 54/);
    assert.equal(await textOf(editor.notifications), "");
  });
});
