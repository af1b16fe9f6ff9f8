import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const { residualName, residualText } = await load("specialization/residualText.ts");

it("keeps every line of the user's text in the comment", () => {
  const residual = { expression: "f\r\n-} a\rb\u2028c", parameters: ["x", "y"], message: "stopped\n> early", value: "x + y" };
  const comment = ["The residual program of", "  f", "  -} a", "  b", "  c", "Free parameters: x, y", "Note: stopped", "> early"];
  assert.equal(residualText(residual), `${comment.map((line) => `-- ${line}\n`).join("")}\nx + y\n`);
});

it("names the document without making folders", () => {
  assert.equal(residualName("\\x ->\n  x / 2"), "λx -> x ∕ 2 (specialized).ef");
});
