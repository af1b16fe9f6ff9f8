import assert from "node:assert/strict";
import path from "node:path";
import { after, before, it } from "node:test";
import { extensionRoot } from "../../scripts/run.mjs";
import { eventually, expectText, launchEditor } from "./harness.mjs";

const KEY_MS = 35;

let editor;
before(async () => (editor = await launchEditor({ files: path.join(extensionRoot, "test/editor/proofs") })));
after(() => editor?.close());

const type = (text) => editor.page.keyboard.type(text, { delay: KEY_MS });
const press = (key) => editor.page.keyboard.press(key);

async function accept(label) {
  await expectText(editor.page.locator(".suggest-widget.visible .monaco-list-row.focused"), label);
  await press("Tab");
}

it("checks a proof as it is typed, fixes a wrong step, and writes the next", async () => {
  await editor.open("lemmas.ef");
  await editor.expectLine("tick-elim", /∎ proved/);
  await press("ControlOrMeta+End");
  await type("proof unfold g: twice g <~> 4✓\\x -> g (g x)\n<~> {value-b");
  await accept(/value-beta/);
  await type(" twice} (3tick");
  await accept(/✓/);
  await type("\\f x -> f (f x)) g");
  await editor.expectLine("value-beta", /^ {2}<~> \{value-beta twice\} \(3✓\\f x -> f \(f x\)\) g$/);
  await editor.page.locator(".squiggly-error").first().waitFor();

  await editor.codeAction("tick");
  await eventually(async () => assert.equal(await editor.page.locator(".squiggly-error").count(), 0));
  await expectText(await editor.hover("value-beta"), /let x = V in C\[x\]/);

  await press("ControlOrMeta+End");
  await editor.codeAction("beta");
  await editor.expectLine("{beta} 4", /∎ proved/);
});
