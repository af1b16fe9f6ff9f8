import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { load } from "./load.mjs";

const engine = await (await load("trace/view/layout.ts")).LayoutEngine.load();
const { simpleLayout } = await load("trace/view/simpleLayout.ts");
const { drawnNodes } = await load("trace/view/sketch.ts");

const ROLES = { pair: ["head", "tail"] };

/** A heap from `{id: [kind, label, ...operands]}`, with root 1. An operand is an id, a literal's text, or an edge. */
function sketch(description, traits = {}) {
  const nodes = [];
  const add = (id, kind, label, edges) => nodes.push({ id, kind, label, edges, name: null, state: "unevaluated", cut: false, ...traits[id] });
  let literals = 0;
  for (const [id, [kind, label, ...operands]] of Object.entries(description)) {
    const edges = operands.map((operand, index) => {
      if (typeof operand === "object") return operand;
      if (typeof operand === "string") add(--literals, "atom", operand, []);
      return { to: typeof operand === "string" ? literals : operand, role: ROLES[kind]?.[index] ?? "argument" };
    });
    add(Number(id), kind, label, edges);
  }
  return { nodes, roots: [1], redex: null, equation: { exact: true } };
}

const labels = (...heap) => drawnNodes(sketch(...heap)).map(({ label }) => label);
const chain = (length, link, last) => Object.fromEntries(Array.from({ length }, (_, at) => [at + 1, at + 1 < length ? link(at + 2) : last]));

it("writes a call or a constructor as source, with its literals in place", () => {
  assert.deepEqual(labels({ 1: ["call", "take", "3", 2], 2: ["call", "+", "-1", "2"] }), ["take 3 •", "(-1) + 2"]);
  assert.deepEqual(labels({ 1: ["constructor", "(,)", "-1", 2], 2: ["call", "+", "1"] }), ["(-1, •)", "(+) 1"]);
  assert.deepEqual(labels({ 1: ["call", "if", "True", "2", "3"] }), ["if True then 2 else 3"]);
});

it("keeps a redex as a node of its own, even if it is only a name", () => {
  const heap = { ...sketch({ 1: ["call", "head", 2], 2: ["variable", "fibs"] }), redex: 2 };
  assert.deepEqual(drawnNodes(heap).map(({ label }) => label), ["head •", "fibs"]);
});

it("never passes off a later argument as the first when some are cut off", () => {
  assert.deepEqual(labels({ 1: ["call", "-", "1"] }, { 1: { cut: true } }), ["(-) 1 …"]);
  assert.equal(labels({ 1: ["call", "f", 2, 3], 2: ["call", "g", 3], 3: ["call", "h", "1"] }, { 2: { cut: true } })[1], "g … • …");
});

it("starts an edge at the word that names it, and not in a string or a longer word", () => {
  const edge = (to, label) => ({ to, role: "binding", label });
  const [{ label, edges }] = drawnNodes(
    sketch({ 1: ["closure", 'if "xs" == xs2 then xs else ◦', edge(2, "xs"), edge(3, "◦")], 2: ["call", "f"], 3: ["call", "g"] }),
  );
  assert.equal(label, 'if "xs" == xs2 then xs else •');
  assert.deepEqual(edges.map(({ to, anchor }) => [to, anchor.start]), [[2, 20], [3, 28]]);
});

it("leaves the machine's nodes as they are when steps are only grouped", () => {
  const heap = { ...sketch({ 1: ["application", "@", "1"] }), equation: { exact: false } };
  assert.equal(drawnNodes(heap), heap.nodes);
});

for (const [name, layOut] of [["Graphviz", (heap) => engine.layOut(heap)], ["the simple layout", simpleLayout]]) {
  describe(name, () => {
    const assertApart = ({ nodes }) => {
      for (const a of nodes)
        for (const b of nodes)
          assert.ok(a === b || Math.abs(a.x - b.x) > (a.width + b.width) / 2 || Math.abs(a.y - b.y) > a.height, `${a.key}, ${b.key}`);
    };

    it("puts a list in a row, and leads a cycle back to its first cell", () => {
      const { nodes, edges } = layOut(sketch({ 1: ["pair", ":", "1", 2], 2: ["pair", ":", "2", 3], 3: ["pair", ":", "3", 1] }));
      assert.equal(new Set(nodes.map(({ y }) => y)).size, 1);
      assert.ok(nodes[0].x < nodes[1].x && nodes[1].x < nodes[2].x);
      const cycles = edges.filter(({ closesCycle }) => closesCycle);
      assert.deepEqual(cycles.map(({ from, to }) => [from, to]), [["3", "1"]]);
      assert.ok(Math.abs(cycles[0].points.at(-1).x - nodes[0].x) < nodes[0].width / 2);
    });

    it("draws shared work once, with a pointer from each use", () => {
      const { nodes, edges } = layOut(sketch({ 1: ["call", "*", 2, 2], 2: ["call", "+", "3", "4"] }));
      assert.deepEqual([nodes.length, edges.map(({ to }) => to)], [2, ["2", "2"]]);
      assert.ok(edges[0].points[0].x < edges[1].points[0].x);
    });

    it("folds a long list and a long chain of suspensions into a block", () => {
      const list = chain(30, (next) => ["pair", ":", "7", next], ["pair", ":", "7", "[]"]);
      const sum = chain(30, (next) => ["call", "+", next, "1"], ["call", "+", "0", "1"]);
      for (const layout of [list, sum].map((heap) => layOut(sketch(heap)))) {
        assert.equal(layout.nodes.length, 30);
        assert.ok(layout.bounds.width < 700 && layout.bounds.height < 400, JSON.stringify(layout.bounds));
        assertApart(layout);
      }
    });

    it("keeps nodes apart where many edges reach one, in a sketch and in the machine's graph", () => {
      const heap = sketch({ ...chain(12, (next) => ["call", "+", next, 99], ["call", "f", 1]), 99: ["call", "g", "0"] });
      assertApart(layOut(heap));
      assertApart(layOut({ ...heap, equation: undefined }));
    });
  });
}
