import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const { bestRows, furtherStats, loopedFunctions, METRICS, readingOf } = await load("comparison/comparison.ts");
const { startingChoice } = await load("comparison/choice.ts");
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
  assert.deepEqual(readingOf(row("value", { peak: 3 }).result, metric("peak")), { amount: 3, atMost: 3 });
});

function winners(key, ...results) {
  const rows = results.map((result) => ({ result: { status: "value", ...result } }));
  return bestRows(rows, metric(key)).map((best) => rows.indexOf(best));
}

it("stars a time only if it is clear of the noise", () => {
  const timed = (...times) => winners("seconds", ...times.map((seconds) => ({ stats: { seconds } })));
  assert.deepEqual(timed(0.0002, 0.0076), []);
  assert.deepEqual(timed(1, 1.3, 9), []);
  assert.deepEqual(timed(0.9, 0.1), [1]);
});

it("stars a peak only if no other can be lower", () => {
  const within = (peak, peakAtMost) => ({ stats: { peak }, peakAtMost, peakExact: peak === peakAtMost });
  assert.deepEqual(winners("peak", within(100, 110), within(120, 130)), [0]);
  assert.deepEqual(winners("peak", within(100, 110), within(105, 105)), []);
  assert.deepEqual(winners("peak", within(542), within(900, 900)), []);
  assert.deepEqual(winners("peak", within(542), within(90, 90), within(90, 90)), [1, 2]);
  assert.deepEqual(winners("peak", within(1, 1), within(9, 9), { stats: {}, peakPending: true }), []);
});

it("starts with the chosen strategies and the file's own, spelt as the server does", () => {
  const options = [{ name: "unfold", group: "recursion" }, { name: "trim", group: "trimming" }];
  const listed = [{ name: "lazy", options: [] }, { name: "name", options }, { name: "spine:4", options, maxProcessors: 9 }];
  const start = (preferred, own) => {
    const { offered, names } = startingChoice(listed, preferred, own);
    return offered.map(({ name }) => name).filter((name) => names.has(name));
  };
  assert.deepEqual(start(["spine", "name+trim+unfold"], "lazy"), ["lazy", "name+unfold+trim", "spine:4"]);
  assert.deepEqual(start([], "spine:2"), ["lazy", "name", "spine:4", "spine:2"]);
  assert.deepEqual(start(["name", "eager"]), ["lazy", "name", "spine:4"]);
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
