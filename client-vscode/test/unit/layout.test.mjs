import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { load } from "./load.mjs";

const engine = await (await load("trace/view/layout.ts")).LayoutEngine.load();
const { regionsOf } = await load("trace/view/shading.ts");
const { labelWidth } = await load("trace/view/edgeLabels.ts");
const { tagRoom } = await load("trace/view/nodeShape.ts");
const { alignedWith, departures, displaced } = await load("trace/view/motion.ts");

/** Lays out a heap given as each id's children, from root 1. `traits` changes some of its nodes. */
function layOut(children, traits = {}) {
  const heap = Object.entries(children).map(([id, targets]) => ({
    ...{ id: Number(id), kind: "application", label: "@", name: null, depth: 0, detail: [] },
    edges: targets.map((to) => ({ to, role: "operand" })),
    ...traits[id],
  }));
  const layout = engine.layOut({ nodes: heap.reverse(), roots: [1] });
  return {
    ...layout,
    heap: new Map(heap.map((node) => [node.id, node])),
    at: (id) => layout.nodes.find((node) => node.id === id),
  };
}

function assertAttached({ nodes, edges }) {
  const touches = (point, key) => {
    const node = nodes.find((each) => each.key === key);
    return Math.abs(Math.hypot(point.x - node.x, point.y - node.y) - 14) < 1;
  };
  for (const { from, to, points } of edges)
    assert.ok(touches(points[0], from) && touches(points.at(-1), to), `${from} to ${to}`);
}

it("puts children below their parent, left to right", () => {
  const [root, left, middle, right] = [1, 4, 2, 3].map(layOut({ 1: [4, 2, 3], 2: [], 3: [], 4: [] }).at);
  assert.ok(left.x < middle.x && middle.x < right.x);
  assert.ok([left, middle, right].every(({ y }) => y > root.y));
});

it("keeps two edges to one shared node apart and in order", () => {
  const [first, second] = layOut({ 1: [2, 2], 2: [] }).edges;
  assert.ok(first.points[0].x + 10 < second.points[0].x);
});

it("keeps the root of a cycle on top, and marks the edges that close cycles", () => {
  const layout = layOut({ 1: [2, 3], 2: [], 3: [4, 1], 4: [2, 4] });
  assert.ok([2, 3, 4].every((id) => layout.at(id).y > layout.at(1).y));
  assert.deepEqual(
    layout.edges.filter((edge) => edge.closesCycle).map(({ from, to }) => `${from}>${to}`),
    ["4>4", "3>1"],
  );
  assertAttached(layout);
});

it("draws every edge of a crowd that reaches one node, and leaves that node beside its first parent", () => {
  const chain = Array.from({ length: 40 }, (_, index) => [index + 1, index < 39 ? [99, index + 2] : [99]]);
  const layout = layOut({ ...Object.fromEntries(chain), 99: [] });
  assert.equal(layout.edges.filter(({ to }) => to === "99").length, 40);
  assert.ok(layout.at(99).y < layout.at(4).y);
  assertAttached(layout);
});

it("leaves out edges to nodes that are not shown", () => {
  assert.deepEqual(layOut({ 1: [9] }).edges, []);
  assert.equal(layOut({}).nodes.length, 0);
});

it("draws a folded function and a literal at each use, and a computation once", () => {
  const { nodes } = layOut({ 1: [2, 3], 2: [4, 5, 6], 3: [4, 5, 6], 4: [], 5: [], 6: [] }, { 4: { folded: true }, 5: { kind: "atom" } });
  assert.deepEqual(nodes.map(({ id }) => id).sort(), [1, 2, 3, 4, 4, 5, 5, 6]);
});

it("leaves room for names and long labels", () => {
  const { at, heap } = layOut({ 1: [2, 3], 2: [], 3: [] }, { 2: { label: "x".repeat(40) }, 3: { name: "aRatherLongName" } });
  assert.ok(at(2).x + at(2).width / 2 < at(3).x - at(3).width / 2 - tagRoom(heap.get(3)));
});

it("keeps the labels of a closure's bindings apart", () => {
  const edges = ["first", "(second)"].map((label) => ({ to: 2, role: "binding", label }));
  const [first, second] = layOut({ 1: [], 2: [] }, { 1: { kind: "closure", edges } }).edges;
  assert.deepEqual([first.style, second.style], ["binding", "unneeded"]);
  assert.notEqual(first.labelAt, second.labelAt);
});

it("keeps a constructor's fields in order, under their names", () => {
  const names = ["north", "east", "south", "west"];
  const edges = names.map((label, index) => ({ to: 5 - index, role: "field", label }));
  const layout = layOut({ 1: [], 2: [], 3: [], 4: [], 5: [] }, { 1: { kind: "constructor", label: "Compass", edges } });
  assert.deepEqual(layout.nodes.filter(({ id }) => id > 1).sort((a, b) => a.x - b.x).map(({ id }) => id), [5, 4, 3, 2]);
  assert.deepEqual(layout.edges.map(({ label }) => label), names);
});

it("tells a case's alternatives from its subject, and a pattern's variable from a primitive", () => {
  const edges = [{ to: 2 }, { to: 3, label: "(_,_)" }, { to: 4, label: "_" }].map((edge) => ({ role: "operand", ...edge }));
  const layout = layOut(
    { 1: [], 2: [], 3: [2], 4: [2] },
    {
      1: { kind: "primitive", label: "case", edges },
      3: { kind: "primitive", label: "x", detail: ["field 1 of (_,_), once matched"] },
      4: { kind: "primitive", label: "negate" },
    },
  );
  assert.deepEqual(
    layout.edges.map(({ from, to, style }) => `${from}>${to} ${style}`),
    ["1>2 plain", "1>3 alternative", "3>2 awaited", "1>4 alternative", "4>2 plain"],
  );
});

it("leaves room between alternatives for their patterns", () => {
  const edges = [{ to: 2 }, { to: 3, label: "Circle _ _ _" }, { to: 4, label: "Square _ _ _" }].map((edge) => ({ role: "operand", ...edge }));
  const { at } = layOut({ 1: [], 2: [], 3: [], 4: [] }, { 1: { kind: "primitive", label: "case", edges } });
  assert.ok(at(4).x - at(3).x > labelWidth("Circle _ _ _"));
});

it("lays out a frame written by release 0.1.0, whose tests of a pattern have two outcomes", () => {
  const frame = JSON.parse(readFileSync(new URL("released-frame.json", import.meta.url), "utf8"));
  const { nodes, edges } = engine.layOut(frame);
  assert.deepEqual(new Set(nodes.map(({ id }) => id)), new Set(frame.nodes.map(({ id }) => id)));
  assert.deepEqual(edges.filter(({ label }) => label).map(({ label, style }) => `${label} ${style}`), ["yes plain", "no plain"]);
});

it("shades each depth, and keeps two scopes apart", () => {
  const lambda = { kind: "lambda" };
  const layout = layOut(
    { 1: [2, 3], 2: [4], 3: [5], 4: [], 5: [6], 6: [] },
    { 2: lambda, 3: lambda, 4: { depth: 1 }, 5: { ...lambda, depth: 1 }, 6: { depth: 2 } },
  );
  const ids = (places) => [...new Set(places.map((place) => layout.nodes[place].id))].sort();
  const regions = regionsOf(layout, layout.heap);
  assert.deepEqual(
    regions.map(({ members }) => ids(members)),
    [[4, 5, 6], [6]],
  );
  assert.deepEqual(ids(regions[0].triangles.flat()), [5, 6]);
});

it("starts a move with old nodes where they were, new ones at their parent, and edges attached", () => {
  const before = layOut({ 1: [2], 2: [] });
  const after = alignedWith(before.nodes, layOut({ 1: [3, 2], 2: [], 3: [4], 4: [] }));
  const start = displaced(after, departures(before.nodes, after), 1);
  for (const { id, x, y } of start.nodes) {
    const origin = before.at(id === 2 ? 2 : 1);
    assert.ok(Math.hypot(x - origin.x, y - origin.y) < 0.01, `node ${id}`);
  }
  assertAttached(start);
});
