import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const { appendedQueries } = await load("improvement/queries.ts");

const counterexample = { old: { expression: "f []" }, new: { expression: "g\n[]" } };

it("leaves one blank line before the queries, however the file ends", () => {
  const gaps = ["x", "x\n", "x\n\n", "x\r\n\r\n"].map((source) => /^\n*/.exec(appendedQueries(source, { old: "f", new: "g" }, counterexample))[0]);
  assert.deepEqual(gaps, ["\n\n", "\n", "", ""]);
});

it("keeps the comment to one line, and each query to one item", () => {
  const lines = appendedQueries("x\n\n", { old: "f\n1", new: "g" }, counterexample).split("\n");
  assert.deepEqual(lines.slice(1), ["f []", "g", "  []", ""]);
});
