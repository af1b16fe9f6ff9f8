import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { after, afterEach, before, describe, it } from "node:test";
import { eventually, expectText, launchEditor, PROJECT } from "./harness.mjs";

describe("language features", () => {
  let editor;
  before(async () => (editor = await launchEditor({ files: PROJECT })));
  afterEach(() => editor.reset());
  after(() => editor?.close());

  async function selectInNames(text, context) {
    await editor.open("names.ef");
    // A reopened file first shows the hints that the editor remembers, which may stand before the text.
    await editor.expectLine("length [1", /^triple .*⇒ 6 /);
    await editor.select(text, context);
  }

  it("completes a name from the prelude", async () => {
    await selectInNames("length");
    await editor.page.keyboard.type("produ");
    await editor.page.locator(".suggest-widget .monaco-list-row.focused", { hasText: "product" }).waitFor();
    await editor.page.keyboard.press("Tab");
    await editor.expectLine("[1, 2]", /^triple \(product \[1, 2\]\).*⇒ 6 /);
  });

  it("marks the parameter that is being typed", async () => {
    const active = editor.page.locator(".parameter-hints-widget.visible .parameter.active");
    await editor.open("names.ef");
    await editor.expectStrategy("lazy");
    await editor.page.keyboard.press("ControlOrMeta+End");
    await editor.page.keyboard.type("between low high = [low .. high]\nbetween ");
    await expectText(active, /^low$/);
    await editor.page.keyboard.type("(1 + 2) ");
    await expectText(active, /^high$/);
  });

  it("formats a selection, and then the whole document", async () => {
    await editor.open("names.ef");
    await editor.expectStrategy("lazy");
    await editor.page.keyboard.press("ControlOrMeta+End");
    await editor.page.keyboard.type("first x=x+1\nsecond y=y*2");
    await editor.page.keyboard.press("Shift+Home");
    await editor.command("Format Selection");
    await editor.expectLine("second", /^second y = y \* 2$/);
    await editor.expectLine("first", /^first x=x\+1$/);
    await editor.command("Format Document");
    await editor.expectLine("first", /^first x = x \+ 1$/);
  });

  it("goes to a definition in the prelude, which cannot be edited", async () => {
    await selectInNames("len", "length");
    await editor.page.keyboard.press("F12");
    const prelude = editor.page.locator('.monaco-editor.focused[data-uri$="/Prelude.ef"]');
    await expectText(prelude.locator(".view-line"), /^length\b.* =/m);
    assert.equal(await prelude.locator(".squiggly-error").count(), 0);
    await editor.page.keyboard.type("x");
    await editor.page.locator(".monaco-editor-overlaymessage", { hasText: "read-only" }).waitFor();
  });

  it("renames a definition and its uses", async () => {
    await selectInNames("tri", "triple (length");
    await editor.page.keyboard.press("F2");
    await editor.page.locator(".rename-box input:focus").fill("thrice");
    await editor.page.keyboard.press("Enter");
    await editor.expectLine("x + x + x", /^thrice x =/);
    await editor.expectLine("length [1", /^thrice \(length.*⇒ 6 /);
  });

  it("corrects a misspelt name with a quick fix", async () => {
    await selectInNames("tripel");
    await editor.page.keyboard.press("ControlOrMeta+.");
    await editor.page.locator(".action-widget .monaco-list-row.focused", { hasText: "triple" }).waitFor();
    await editor.page.keyboard.press("Enter");
    await editor.expectLine("triple 5", /⇒ 15 /);
  });

  it("offers a refactoring, and applies it without changing the value", async () => {
    await editor.open("rewrites.ef");
    await editor.expectLine("area 2", /⇒ 14 /);
    await editor.select("scale", "area n");
    await editor.codeAction("Inline");
    await editor.expectLine("area n", /in \(3 \+ 4\) \* n/);
    await editor.expectLine("area 2", /⇒ 14 /);
  });

  it("clears the error about a missing import once the file is created, and follows its changes", async () => {
    await editor.open("importer.ef");
    await editor.page.locator(".squiggly-error").first().waitFor();
    writeFileSync(path.join(editor.folder, "Later.ef"), "answer = 41\n");
    await editor.expectLine("answer + 1", /⇒ 42 /);
    await eventually(async () => assert.equal(await editor.page.locator(".squiggly-error").count(), 0));
    await editor.select("answer");
    await editor.command("Ef: Evaluate Selection");
    await eventually(async () => assert.match((await editor.decorations()).join(), /⇒ 41 /));
    writeFileSync(path.join(editor.folder, "Later.ef"), "answer = 6\n");
    await editor.expectLine("+ 1", /⇒ 7 /);
    await eventually(async () => assert.deepEqual(await editor.decorations(), []));
  });
});
