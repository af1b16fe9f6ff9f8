import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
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
  const reached = async (query) => (await player.layOut((await player.frames(query))[0])).step / 3;
  assert.equal(await reached({ step: 15, move: "next" }), 6);
  assert.equal(await reached({ step: 15, move: "previous" }), 5);
  assert.equal(await reached({ reduction: 0 }), 5);
  assert.equal(await reached({ reduction: 99 }), 9);
  assert.equal(await reached({ step: 15, move: "end" }), 9);
});

it("records and plays by equation, even where two equations share a machine step, and leaves out their locations", async () => {
  const reason = { text: "f x = x", location: { uri: "file:///private.ef" } };
  const at = (number) => ({ ...frameAt(number >> 1), equation: { number, reason, next: reason } });
  const frames = async ({ equation, move, count }) =>
    Array.from({ length: count }, (_, index) => at(equation + index + (move === "next" ? 1 : 0)));
  const recording = await record([{ source: { ...source, frames } }], "equation", 3, 27, () => {});
  assert.doesNotMatch(JSON.stringify(recording), /private/);
  const [player] = playBack(recording);
  const numbers = async (query) => (await player.frames(query)).map(({ equation }) => equation.number);
  assert.deepEqual(await numbers({ equation: 5, move: "next" }), [6]);
  assert.deepEqual(await numbers({ equation: 21, count: 4 }), [21, 22, 23, 24]);
  assert.equal(player.lastFrame.equation.number, 27);
});

it("records a frame of release 0.1.0 with the simple layout when the engine gives up, and plays it", async () => {
  const frame = JSON.parse(readFileSync(new URL("released-frame.json", import.meta.url), "utf8"));
  const released = { ...source, frames: async () => [frame], layOut: async () => undefined };
  const [player] = playBack(await record([{ source: released }], "reduction", 0, 0, () => {}));
  const { nodes } = await player.layOut((await player.frames({ reduction: 0 }))[0]);
  assert.deepEqual(new Set(nodes.map(({ id }) => id)), new Set(frame.nodes.map(({ id }) => id)));
});
