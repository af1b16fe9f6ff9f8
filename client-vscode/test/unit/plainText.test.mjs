import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const { abbreviate, codeBlock, inert } = await load("common/plainText.ts");

it("breaks links and icons without changing what is seen", () => {
  const text = "[x](command:a) $(bug)";
  assert.doesNotMatch(inert(text), /\]\(|\$\(/);
  assert.equal(inert(text).replaceAll("\u200b", ""), text);
});

it("fences text with more backticks than it holds", () => {
  assert.equal(codeBlock("a\n````\nb"), "`````text\na\n````\nb\n`````");
});

it("abbreviates to one line without splitting a character", () => {
  assert.equal(abbreviate("a\r\n  b", 5), "a b");
  assert.equal(abbreviate("😀😀😀😀", 3), "😀😀…");
});
