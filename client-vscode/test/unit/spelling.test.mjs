import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const { isFormOf, oneOfEachGroup, parseSpelling, spell, strategyOf } = await load("strategy/spelling.ts");

const options = [["cycle", "recursion"], ["unfold", "recursion"], ["trim", "trimming"]].map(([name, group]) => ({ name, group }));
const [lazy, spine] = [{ name: "lazy", options: [], maxProcessors: null }, { name: "spine:4", options, maxProcessors: 12 }];

it("spells a strategy as it was read", () => {
  for (const text of ["lazy", "spine:8", "need-graph+unfold+trim", "spine:2+trim-n"]) assert.equal(spell(parseSpelling(text)), text);
  assert.equal(strategyOf("spine:8+trim", [lazy, spine]), spine);
});

it("accepts only what a strategy takes", () => {
  for (const text of ["spine", "spine:12", "spine+trim+cycle"]) assert.ok(isFormOf(text, spine), text);
  for (const text of ["spine:", "spine:0", "spine:13", "spine:2:3", "spine+", "spine+fast", "spine+cycle+unfold"]) assert.ok(!isFormOf(text, spine), text);
  assert.ok(!isFormOf("lazy:2", lazy));
});

it("lets the later option of a group replace the earlier", () => {
  assert.deepEqual(oneOfEachGroup(["trim", "cycle", "unfold"], spine), ["unfold", "trim"]);
});
