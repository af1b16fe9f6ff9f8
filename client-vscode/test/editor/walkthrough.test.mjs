import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { eventually, launchEditor } from "./harness.mjs";

const UNFOLDING_MS = 1500;

describe("the walkthrough, with no Ef file open", () => {
  let editor;
  before(async () => {
    editor = await launchEditor();
    await editor.page.setViewportSize({ width: 1900, height: 1000 });
    await editor.command("Ef: Get Started");
  });
  after(() => editor?.close());

  async function press(step, button) {
    const item = editor.page.locator(`.getting-started-step[data-step-id$="#${step}"]`);
    await item.locator(".step-title").click();
    // A step takes the focus once it has unfolded, which would undo a button pressed sooner.
    await editor.page.waitForTimeout(UNFOLDING_MS);
    await item.locator(".monaco-button", { hasText: button }).click();
  }

  it("evaluates in an example of its own, even as the first step taken", async () => {
    await press("evaluate", "Evaluate");
    await eventually(async () => assert.match((await editor.decorations()).join(), /⇒ 7 /));
  });

  it("shows the hints of the same example", async () => {
    await press("example", "Open the Example");
    await editor.expectLine("take 5", /⇒ \[1,4,9,16,25\]/);
    await press("hints", "Counts");
    await editor.page.locator(".monaco-hover:visible", { hasText: "[1,4,9,16,25]" }).waitFor();
    assert.equal(await editor.page.locator(".tab", { hasText: "Untitled" }).count(), 1);
    assert.equal(await editor.page.locator(".getting-started-step .codicon.complete").count(), 3);
  });

  it("picks a strategy, traces and compares", async () => {
    await press("strategy", "Choose");
    await editor.page.locator(".quick-input-title", { hasText: "Strategy for" }).waitFor();
    await editor.pick("complete");
    await editor.expectStrategy("complete");
    await press("trace", "Trace");
    await editor.page.locator(".tab", { hasText: /Trace.*square/ }).waitFor();
    await press("compare", "Compare");
    await editor.page.locator(".tab", { hasText: "Compare: sum" }).waitFor();
    assert.equal(await editor.page.locator(".monaco-hover:visible", { hasText: "[1,4,9,16,25]" }).count(), 0);
    assert.equal(await editor.notifications.locator(".codicon-error").count(), 0);
  });
});
