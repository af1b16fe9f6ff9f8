import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const { afterEdit, foundAgain } = await load("trace/span.ts");

const TEXT = "a = f 1\nb = 2";
const SPAN = { start: 4, end: 7 };

function heldAfter(rangeOffset, rangeLength, text) {
  const { start, end } = afterEdit(SPAN, { rangeOffset, rangeLength, text });
  return (TEXT.slice(0, rangeOffset) + text + TEXT.slice(rangeOffset + rangeLength)).slice(start, end);
}

it("keeps the span through edits outside it", () => {
  for (const edit of [
    [0, 1, "long"],
    [0, 4, ""],
    [12, 1, "30"],
    [7, 0, "\n"],
    [4, 0, "\n  "],
  ])
    assert.equal(heldAfter(...edit), "f 1");
});

it("takes in edits inside the span and typing at its ends", () => {
  assert.equal(heldAfter(6, 1, "(2 + 3)"), "f (2 + 3)");
  assert.equal(heldAfter(7, 0, "0"), "f 10");
  assert.equal(heldAfter(4, 0, "g"), "gf 1");
  assert.equal(heldAfter(4, 3, ""), "");
});

it("finds the nearest copy in a text that was replaced", () => {
  assert.deepEqual(foundAgain({ start: 9, end: 12 }, "f 1", "f 1 ...... f 1"), { start: 11, end: 14 });
  assert.equal(foundAgain(SPAN, "f 1", "g 2"), undefined);
});
