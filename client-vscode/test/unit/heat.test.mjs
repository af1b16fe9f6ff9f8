import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { load } from "./load.mjs";

const { HEAT_LEVELS, heatLevel, lineLabel } = await load("heatMap/heat.ts");

it("tints by the share of the whole, so that a trivial part stays pale", () => {
  assert.deepEqual([0, 1, 9, 10, 30, 100, 250].map((amount) => heatLevel(amount, 1000)), [0, 1, 1, 2, 3, 4, 5]);
});

it("has a theme colour for every level", () => {
  const { colors } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url))).contributes;
  for (let level = 1; level <= HEAT_LEVELS; level++) assert.ok(colors.some(({ id }) => id === `ef.heatMap.level${level}`));
});

it("labels a line with its share and its counts", () => {
  assert.equal(lineLabel({ beta: 1200, delta: 300 }, 3000), "50%: 1,200 β 300 δ");
  assert.equal(lineLabel({ beta: 0, delta: 1 }, 3000), "<1%: 1 δ");
});
