import assert from "node:assert/strict";
import { after, afterEach, before, describe, it } from "node:test";
import { eventually, expectText, launchEditor, PROJECT, textOf } from "./harness.mjs";

describe("residuals", () => {
  let editor;
  before(async () => (editor = await launchEditor({ files: PROJECT })));
  afterEach(() => editor.reset());
  after(() => editor?.close());

  const residual = () => editor.page.locator('.monaco-editor[data-uri^="ef-residual:"]');
  const addLens = () => residual().locator(".codelens-decoration a", { hasText: "definition" });

  it("shows what a residual saves, and adds it to the file once", async () => {
    await editor.open("powers.ef");
    await editor.expectStrategy("lazy");
    await editor.select("power 8");
    await editor.command("Ef: Specialize Selection");
    await expectText(residual().locator(".view-line"), /eighth 1 \+ eighth 2 \+ eighth 3\n-- +\d+ β before, \d+ β after/);
    await addLens().click();
    await editor.expectLine("power_8 x", /^power_8 x = x \* /);
    await addLens().click();
    await expectText(editor.notifications, /not added: the program has changed/);
  });

  it("adds a residual by a code action", async () => {
    await editor.open("powers.ef");
    await editor.expectStrategy("lazy");
    await editor.select("power 3");
    await editor.codeAction("Add the residual of");
    await editor.expectLine("power_3 x", /^power_3 x = x \* \(x \* /);
  });

  it("says where specializing stopped short", async () => {
    await editor.open("powers.ef");
    await editor.expectStrategy("lazy");
    await editor.page.keyboard.press("ControlOrMeta+a");
    await editor.page.keyboard.insertText("upto n x = if n == 999 then 0 else if x == n then n else upto (n + 1) x\nspecialize (upto 0) 7\n");
    await editor.page.locator(".squiggly-info").first().waitFor();
    await editor.select("upto 0");
    await editor.command("Ef: Specialize Selection");
    await expectText(residual().locator(".view-line"), /Stopped short at powers\.ef:1:58:/);
    await eventually(async () => assert.match(await textOf(await editor.hover("7", "(upto 0) 7")), /stopped short[^]*Betas specializing/));
  });
});
