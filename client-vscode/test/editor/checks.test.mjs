import assert from "node:assert/strict";
import { rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { after, before, describe, it } from "node:test";
import { extensionRoot } from "../../scripts/run.mjs";
import { eventually, expectText, launchEditor } from "./harness.mjs";
import { descendantsOf } from "./processes.mjs";

describe("the Testing view", () => {
  let editor;
  before(async () => {
    const settings = { "testing.saveBeforeTest": false, "testing.automaticallyOpenTestResults": "neverOpen", "ef.evaluate.timeout": 600 };
    editor = await launchEditor({ files: path.join(extensionRoot, "test/editor/checks"), settings });
    await editor.page.locator('.activitybar [aria-label^="Testing"]').first().click();
  });
  after(() => editor?.close());

  const row = (text) => editor.page.locator(".test-explorer .monaco-list-row", { hasText: text });
  const expectState = (text, state) => row(text).locator(`.computed-state.codicon-testing-${state}-icon`).waitFor();
  const marks = (state) => editor.page.locator(`.editor-instance .testing-run-glyph.codicon-testing-${state}-icon`);
  const expand = (text) => row(text).locator(".monaco-tl-twistie.collapsed").click();

  it("finds and runs the checks of files that are not open, and passes none in a broken file", async () => {
    await editor.command("Test: Run All Tests");
    await expand("sums.ef");
    await expectState("double 2", "passed");
    await expectState("double 3", "failed");
    await expectState("proof idle", "passed");
    await expectState("proof wrong", "failed");
    await expectState("week2/broken.ef", "error");
    await expectText(row("double 2"), /3 β under lazy/);
  });

  it("marks the gutter, and shows a failure as a diff", async () => {
    await row("double 3").dblclick();
    await expectText(editor.page.locator(".test-output-peek .editor.original .view-line"), /^7$/);
    await expectText(editor.page.locator(".test-output-peek .editor.modified .view-line"), /^6$/);
    await editor.page.keyboard.press("Escape");
    await eventually(async () => assert.deepEqual([await marks("passed").count(), await marks("failed").count()], [2, 2]));
  });

  it("outdates a verdict on an edit, and runs the unsaved text from the gutter", async () => {
    await editor.line("double 3").click({ position: { x: 1, y: 5 } });
    for (const key of ["End", "Backspace", "6"]) await editor.page.keyboard.press(key);
    await row("double 2").locator(".computed-state.retired").waitFor();
    await marks("failed").first().click();
    await expectState("double 3", "passed");
    await editor.page.locator(".tab.dirty").waitFor();
  });

  it("follows the disk, and cancels a run", async () => {
    rmSync(path.join(editor.folder, "week2"), { recursive: true });
    writeFileSync(path.join(editor.folder, "endless.ef"), "length [1 ..]  -- => 0\n2 * 4  -- => 8\n");
    await row("broken.ef").waitFor({ state: "detached" });
    await expand("endless.ef");
    await editor.command("Test: Run All Tests");
    await expectState("2 * 4", "passed");
    await editor.command("Test: Cancel Test Run");
    await expectState("length [1", "skipped");
  });

  it("runs where the harness looks for processes that outlive an editor", () => {
    const commands = descendantsOf(editor.pid).map(({ command }) => command).join("\n");
    for (const part of [/--type=extensionHost/, /launch\.py/, /efcore\.workers/]) assert.match(commands, part);
  });
});
