import assert from "node:assert/strict";
import path from "node:path";
import { after, afterEach, before, describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import { eventually, expectText, launchEditor, PROJECT, textOf } from "./harness.mjs";

describe("Ef: Check Improvement", () => {
  let editor;
  before(async () => (editor = await launchEditor({ files: PROJECT })));
  afterEach(() => editor.reset());
  after(() => editor?.close());

  const asked = (which) => editor.page.locator(".quick-input-title", { hasText: `the ${which} definition` }).waitFor();
  const lineHeight = async (name) => (await editor.webview.locator(`[data-series="${name}"] .line`).boundingBox()).height;

  async function beginAt(line) {
    await editor.open("rewrites.ef");
    await editor.line(line).click({ position: { x: 1, y: 5 } });
    await editor.command("Ef: Check Improvement");
    await asked("old");
  }

  it("offers the definition at the cursor and then the next, and calls passing a test", async () => {
    await beginAt("leftward xs");
    await editor.page.keyboard.press("Enter");
    await asked("new");
    await editor.page.keyboard.press("Enter");
    await expectText(editor.webview.locator('[data-verdict="improved"]'), /never more ticks.*An improvement in every test/s);
    assert.equal(await textOf(editor.webview.locator("h1")), "leftward → rightward");
    assert.equal(await editor.webview.locator(".counterexample").count(), 0);
  });

  it("plots the growth, and inserts the counterexample as queries that run", async () => {
    await beginAt("area 2");
    await editor.pick("naive");
    await asked("new");
    await editor.page.keyboard.type("accum");
    await editor.page.locator(".quick-input-list .monaco-list-row.focused", { hasText: "accumulating" }).waitFor();
    await editor.page.keyboard.press("Enter");
    await expectText(editor.webview.locator('[data-verdict="costsMore"] h2'), /Quadratic becomes linear; \d+ ticks more on \[\]/);
    assert.ok((await lineHeight("old: naive")) > 3 * (await lineHeight("new: accumulating")));

    const queries = await editor.webview.locator(".query").allInnerTexts();
    assert.equal(queries.length, 2);
    await editor.focusWebview();
    await editor.webview.getByRole("button", { name: "Insert as Queries" }).click();
    await eventually(async () => {
      const lines = (await textOf(editor.page.locator(".editor-instance .view-line"))).split("\n");
      for (const query of queries) assert.ok(lines.some((line) => line.startsWith(query) && line.includes("⇒")), query);
    });
  });

  it("answers the server's command with the same panel", async () => {
    const textDocument = { uri: pathToFileURL(path.join(editor.folder, "rewrites.ef")).href };
    const binding = { key: "f7", command: "ef.server.improve", args: { textDocument, old: "naive", new: "id" } };
    await editor.command("Preferences: Open Keyboard Shortcuts (JSON)");
    await editor.page.locator('.monaco-editor.focused[data-uri$="/keybindings.json"]').waitFor();
    await editor.page.keyboard.press("ControlOrMeta+a");
    await editor.page.keyboard.insertText(JSON.stringify([binding]));
    await editor.command("File: Save");
    await editor.open("rewrites.ef");
    await expectText(editor.line("area 2"), /⇒ 14/);
    // The key does nothing until the editor has read the saved bindings.
    await eventually(async () => {
      await editor.page.keyboard.press("F7");
      await editor.page.locator(".tab", { hasText: "Improvement:" }).waitFor({ timeout: 3000 });
    });
    await expectText(editor.webview.locator('[data-verdict="differ"]'), /id cannot replace naive/);
  });

  it("takes a typed expression, and says why it cannot be run", async () => {
    await beginAt("naive []");
    await editor.page.keyboard.press("Enter");
    await asked("new");
    await editor.pick("foldl missing []", "Use the expression");
    await expectText(editor.webview.getByRole("alert"), /\bmissing\b/);
  });
});
