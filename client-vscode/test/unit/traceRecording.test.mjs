import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const { playBack, record } = await load("trace/view/recording.ts");

const LAST = 50;
const frameAt = (beta) => ({
  step: 3 * beta,
  stats: { beta, delta: 0 },
  status: beta === LAST ? "value" : "running",
  location: { uri: "file:///private.ef" },
  nodes: [{ location: { uri: "file:///private.ef" } }],
});
const source = {
  trace: { expression: "e", strategy: "lazy" },
  layOut: ({ step }) => ({ step }),
  frames: async ({ step, reduction, count }) => {
    const first = reduction ?? step / 3 + 1;
    return Array.from({ length: Math.min(count, LAST - first + 1) }, (_, index) => frameAt(first + index));
  },
};
const recorded = (from, to) => record([{ source }], "reduction", from, to, () => {});

it("records each frame of a range once, stops at the end of the run, and leaves out locations", async () => {
  const betas = async (from, to) => (await recorded(from, to)).runs[0].trace.frames.map(({ stats }) => stats.beta);
  assert.deepEqual(
    await betas(5, 45),
    Array.from({ length: 41 }, (_, index) => 5 + index),
  );
  assert.deepEqual(await betas(49, 500), [49, 50]);
  assert.doesNotMatch(JSON.stringify(await recorded(0, 3)), /private/);
});

it("plays back within the range", async () => {
  const [player] = playBack(await recorded(5, 9));
  const reached = async (query) => player.layOut((await player.frames(query))[0]).step / 3;
  assert.equal(await reached({ step: 15, move: "next" }), 6);
  assert.equal(await reached({ step: 15, move: "previous" }), 5);
  assert.equal(await reached({ reduction: 0 }), 5);
  assert.equal(await reached({ reduction: 99 }), 9);
  assert.equal(await reached({ step: 15, move: "end" }), 9);
});
