import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { load } from "./load.mjs";

const { HEAT_LEVELS, heatLevel, lineLabel } = await load("heatMap/heat.ts");

it("rises by one level for each equal factor", () => {
  assert.deepEqual([0, 1, 30, 300, 3000, 100_000].map((amount) => heatLevel(amount, 100_000)), [0, 1, 2, 3, 4, 5]);
});

it("has a theme colour for every level", () => {
  const { colors } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url))).contributes;
  for (let level = 1; level <= HEAT_LEVELS; level++) assert.ok(colors.some(({ id }) => id === `ef.heatMap.level${level}`));
});

it("labels a line with its share and its counts", () => {
  assert.equal(lineLabel({ beta: 1200, delta: 300 }, 3000), "50%: 1,200 β 300 δ");
  assert.equal(lineLabel({ beta: 0, delta: 1 }, 3000), "<1%: 1 δ");
});
