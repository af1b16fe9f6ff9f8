import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const engine = await (await load("view/layout.ts")).LayoutEngine.load();

/** Lays out a heap given as each id's children, from root 1. */
function layOut(children) {
  const heap = Object.entries(children).map(([id, targets]) => ({ id: Number(id), edges: targets.map((to) => ({ to })) }));
  return engine.layOut(heap.reverse(), [1], () => ({ width: 28, height: 28 }));
}

it("puts children below their parent, left to right", () => {
  const { nodes } = layOut({ 1: [4, 2, 3], 2: [], 3: [], 4: [] });
  const [root, left, middle, right] = [1, 4, 2, 3].map((id) => nodes.get(id));
  assert.ok(left.x < middle.x && middle.x < right.x);
  assert.ok([left, middle, right].every(({ y }) => y > root.y));
});

it("keeps two edges to one shared node apart and in order", () => {
  const [first, second] = layOut({ 1: [2, 2], 2: [] }).edges;
  assert.ok(first.points[0].x + 10 < second.points[0].x);
});

it("keeps the root of a cycle on top, and runs every edge from its node to its target", () => {
  const { nodes, edges } = layOut({ 1: [2, 3], 2: [], 3: [4, 1], 4: [2, 4] });
  assert.ok([2, 3, 4].every((id) => nodes.get(id).y > nodes.get(1).y));
  assert.equal(edges.length, 6);
  const touches = (point, node) => Math.abs(Math.hypot(point.x - node.x, point.y - node.y) - 14) < 3;
  for (const { from, edge, points } of edges) {
    assert.ok(touches(points[0], nodes.get(from)) && touches(points.at(-1), nodes.get(edge.to)), `${from} to ${edge.to}`);
  }
});

it("leaves out edges to nodes that are not shown", () => {
  assert.deepEqual(layOut({ 1: [9] }).edges, []);
  assert.equal(layOut({}).nodes.size, 0);
});
