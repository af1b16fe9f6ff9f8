import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const { keyOf } = await load("trace/view/keyPress.ts");

function press(key, ...held) {
  const has = (name) => held.includes(name);
  return keyOf({ key, shiftKey: has("Shift"), ctrlKey: has("Control"), altKey: has("Alt"), metaKey: has("Meta"), getModifierState: has });
}

it("takes a symbol however the keyboard makes it", () => {
  for (const held of [[], ["Shift"], ["Alt"], ["Alt", "Shift"], ["AltGraph"], ["AltGraph", "Control", "Alt"]]) {
    for (const symbol of "[]?+-=") assert.equal(press(symbol, ...held), symbol, held.join("+"));
  }
});

it("leaves shortcuts to the editor", () => {
  const shortcuts = [["[", "Control"], ["[", "Meta"], ["[", "Meta", "Alt"], ["-", "Control", "Alt"], ["1", "Alt"], ["f", "Alt"], ["ArrowLeft", "Alt"]];
  for (const shortcut of shortcuts) assert.equal(press(...shortcut), undefined, shortcut.join("+"));
});

it("names Shift only with a letter or a named key", () => {
  assert.deepEqual([press("m"), press("M", "Shift"), press("1", "Shift"), press("ArrowUp", "Shift"), press(" ")], ["M", "Shift+M", "1", "Shift+ArrowUp", "Space"]);
});
