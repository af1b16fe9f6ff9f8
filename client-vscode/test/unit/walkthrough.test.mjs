import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { it } from "node:test";
import { extensionRoot } from "../../scripts/run.mjs";
import { efJson } from "./ef.mjs";

it("the walkthrough's table of counts is what Ef counts", () => {
  const [page, example] = ["hints.md", "example.ef"].map((name) => path.join(extensionRoot, "walkthrough", name));
  const claimed = [...readFileSync(page, "utf8").matchAll(/^\| `(.+?)` \| (\d+) \| (\d+) \|/gm)].map(([, query, beta, delta]) => [query, +beta, +delta]);
  assert.deepEqual(claimed[0], ["3 + 4", 2, 1]);
  const results = efJson(["run", example, ...claimed.flatMap(([query]) => ["-e", query])]);
  assert.deepEqual(results.map(({ expression, stats }) => [expression, stats.beta, stats.delta]), claimed);
});
