import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const { bestRows, furtherStats, loopedFunctions, METRICS, readingOf } = await load("comparison/comparison.ts");
const { logScale } = await load("comparison/logScale.ts");

const metric = (key) => METRICS.find((each) => each.key === key);
const row = (status, stats, peakExact = true) => ({ result: { status, stats, peakExact } });

it("gives the star only to a value whose cost is known", () => {
  const rows = [row("error", { beta: 1 }), row("limit", { beta: 2 }), row("value", { beta: 9 }), row("value", { beta: 5 }), {}];
  assert.deepEqual(bestRows(rows, metric("beta")), [rows[3]]);
  assert.deepEqual(bestRows([row("value", { peak: 3 }, false), row("value", { peak: 8 })], metric("peak")), []);
  assert.deepEqual(bestRows([row("value", { beta: 4 }), row("value", { beta: 4 })], metric("beta")), []);
});

it("tells lower bounds from exact counts", () => {
  const { result } = row("limit", { beta: 7, copies: 0, peak: 3 });
  assert.deepEqual(["beta", "copies", "peak"].map((key) => readingOf(result, metric(key)).bound), ["more than", "≥", "≥"]);
  assert.deepEqual(readingOf(row("value", { peak: 3 }).result, metric("peak")), { amount: 3 });
});

it("lists the counts that have no column", () => {
  const { result } = row("value", { beta: 1, steps: 2, rounds: 1200, wasted: 0, speedup: 2.5, swaps: 3 });
  assert.deepEqual(furtherStats(result), ["1,200 rounds", "0 wasted", "speed-up 2.50×", "swaps 3"]);
});

it("names each library function that some row ran as a loop", () => {
  const rows = [{ result: { libraryLoops: ["map", "++"] } }, { result: { libraryLoops: ["foldl'", "map"] } }, { result: {} }, {}];
  assert.deepEqual(loopedFunctions(rows), ["(++)", "foldl'", "map"]);
  assert.deepEqual(loopedFunctions(rows.slice(2)), []);
});

it("spans whole decades with few ticks", () => {
  const scale = logScale([0, 40, 1000], 1);
  assert.deepEqual(scale.ticks, [1, 10, 100, 1000]);
  assert.deepEqual([0, 1, 1000].map(scale.position), [0, 0, 1]);
  assert.deepEqual(logScale([3e7], 1).ticks, [1, 1e2, 1e4, 1e6, 1e8]);
  assert.deepEqual(logScale([], 1).ticks, [1, 10]);
});
