import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const { residualName, residualText } = await load("specialization/residualText.ts");

it("keeps every line of the user's text in the comment", () => {
  const residual = { expression: "f\r\n-} a\rb\u2028c", parameters: ["x", "y"], value: "x + y" };
  const comment = ["The residual program of", "  f", "  -} a", "  b", "  c", "Free parameters: x, y"];
  assert.equal(residualText(residual), `${comment.map((line) => `-- ${line}\n`).join("")}\nx + y\n`);
});

it("says where it stopped and what it saves, in short commented lines", () => {
  const stops = [{ place: "a\n.ef:1:2", message: `stopped\n> early ${"word ".repeat(30)}end` }];
  const calls = [{ expression: "f\n  1", before: { beta: 12000, finished: false }, after: { beta: 7, finished: true } }];
  const [comment, value] = residualText({ expression: "f", parameters: [], stops, calls, value: "g" }).split("\n\n");
  assert.equal(value, "g\n");
  for (const line of comment.split("\n")) assert.match(line, /^--.{0,55}$/);
  assert.match(comment, /\.ef:1:2:\n-- {3}stopped\n[^]* end\.\n/);
  assert.match(comment, /f 1\n-- +over 12,000 β before, 7 β after$/);
});

it("names the document without making folders", () => {
  assert.equal(residualName("\\x ->\n  x / 2"), "λx -> x ∕ 2 (specialized).ef");
});
