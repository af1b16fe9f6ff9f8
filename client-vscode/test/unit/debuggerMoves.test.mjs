import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Debugger, lineOf, PROGRAM } from "./debugging/client.mjs";

const FOLLOWED = ["lazy", "name", "value", "need-env", "need-graph", "sestoft"];

describe("stepping in the debugger", () => {
  it("steps in by equations, rests at the end, and takes the same steps back", async (t) => {
    const run = await Debugger.run(t, "fact 2");
    assert.equal(run.stopped.reason, "entry");
    const forward = [run.stack[0]];
    for (let step = 1; step <= 7; step++) forward.push(await run.move("stepIn"));
    assert.deepEqual(forward, ["fact 2", "2 - 1", "fact 1", "1 - 1", "fact 0", "1 * 1", "2 * 1", "`fact 2` is finished"]);
    assert.deepEqual(run.position, { program: PROGRAM, expression: "fact 2", strategy: "lazy", equation: 7 });
    for (const name of forward.slice(0, -1).reverse()) assert.equal(await run.move("stepBack"), name);
    assert.equal(await run.move("stepBack"), "fact 2");
    assert.equal(await run.move("continue"), "terminated");
    assert.equal(run.output.stdout, "2\n");
  });

  for (const strategy of FOLLOWED) {
    it(`steps over and out of a call under ${strategy}`, async (t) => {
      const run = await Debugger.run(t, "fact 3", { strategy, breakpoints: [{ line: lineOf("fact n"), condition: "n == 2" }] });
      assert.deepEqual(await run.scope(), { n: "2" });
      assert.match(await run.move("next"), /^(2|\(3 - 1\)) \* |^3 - 1$/);
      await run.move("reverseContinue");
      assert.equal(await run.move("stepOut"), "3 * 2");
    });
  }

  for (const strategy of ["lazy", "sestoft"]) {
    it(`steps through ticks under ${strategy}`, async (t) => {
      const run = await Debugger.run(t, "2✓sum (map tick [✓fact 1, ✓(\\x -> ✓x) 2])", { strategy });
      assert.ok((await run.moves("stepIn")).includes("fact 1"));
      assert.equal(run.output.stdout, "3\n");
    });
  }

  it("steps over the prelude, or into it", async (t) => {
    const run = await Debugger.run(t, "sum (map keep [1, 2])");
    assert.match(run.frames[0].source.name, /Prelude|Lists/);
    assert.deepEqual((await run.moves("next")).slice(1), ["keep 1", "keep 2", "`sum (map keep [1, 2])` is finished"]);
  });

  it("pauses a loop, and answers while it runs", async (t) => {
    const run = await Debugger.run(t, "loop 0");
    await run.continueRequest({ threadId: 1 });
    assert.equal((await run.threadsRequest()).body.threads.length, 1);
    await assert.rejects(run.stackTraceRequest({ threadId: 1 }), /is running/);
    assert.match(await run.move("pause"), /^loop/);
    assert.equal(run.stopped.reason, "pause");
  });

  it("takes a hit count while it runs", async (t) => {
    const run = await Debugger.run(t, "loop 0");
    await run.continueRequest({ threadId: 1 });
    await Promise.all([run.waitForEvent("ef/position"), run.breakAt({ line: lineOf("loop n"), hitCondition: "% 1000" })]);
    assert.equal(run.position.equation % 1000, 999);
  });

  it("stops at the limit on memory, and can go back from there", async (t) => {
    const run = await Debugger.run(t, "loop 0", { stopOnEntry: false, maxMemory: 5 });
    const { equation } = run.position;
    assert.match((await run.exceptionInfoRequest({ threadId: 1 })).body.description, /memory limit of 5 MB/);
    await run.move("stepBack");
    assert.equal(run.position.equation, equation - 1);
    await run.move("continue");
    assert.deepEqual([run.stopped.reason, run.position.equation], ["exception", equation]);
    assert.equal(await run.move("continue"), "terminated");
  });

  it("writes an action's output as it goes, and once", async (t) => {
    const run = await Debugger.run(t, undefined, { breakpoints: ["fact 0"] });
    assert.equal(run.output.stdout, "before\n");
    await run.move("reverseContinue");
    assert.deepEqual((await run.moves("continue")).slice(1), ["fact 0"]);
    assert.equal(run.output.stdout, "before\n2\n");
  });

  it("only steps under a strategy that it cannot follow, and says so", async (t) => {
    const run = await Debugger.run(t, "keep (1 + 2)", { strategy: "complete" });
    assert.match(run.output.console, /Breakpoints, variables, .* are not available/);
    assert.match((await run.breakAt("keep x"))[0].message, /not available under `complete`/);
    await assert.rejects(run.move("stepOut"), /not available under `complete`/);
    await run.move("stepIn");
    assert.match((await run.scope("Derivation")).term, /1 \+ 2/);
    await run.moves("next");
    assert.equal(run.output.stdout, "3\n");
  });
});

describe("breakpoints", () => {
  it("are moved to the equation that they belong to", async (t) => {
    const run = await Debugger.run(t, "fact 1");
    const placed = await run.breakAt("fact ::", "++ show y", "| x > v", "(r, m) = go t", { line: 1000 });
    const lines = ["fact 0", "(y:ys) ->", "| x > v", "repmin t"].map(lineOf);
    assert.deepEqual(placed.map(({ line }) => line), [...lines, undefined]);
    assert.deepEqual(placed.map(({ verified }) => verified), [true, true, true, true, false]);
  });

  it("can be set before the launch", async (t) => {
    const run = await Debugger.open(t);
    assert.equal((await run.breakAt("fact ::"))[0].verified, false);
    const [{ body }] = await Promise.all([run.waitForEvent("breakpoint"), run.launchRequest({ program: PROGRAM })]);
    assert.deepEqual([body.breakpoint.verified, body.breakpoint.line], [true, lineOf("fact 0")]);
    assert.equal(await run.move("configurationDone"), "fact 0");
  });

  it("pass the library's own check", async (t) => {
    const run = await Debugger.spawn(t);
    await run.hitBreakpoint({ program: PROGRAM, expression: "fact 2" }, { path: PROGRAM, line: lineOf("fact 0") });
  });

  for (const [where, expression, expected] of [
    ["| x > v", "insert 3 (insert 1 (insert 2 Leaf))", ["| x > v"]],
    ["insert x t@", "insert 2 (insert 1 (insert 2 Leaf))", ["| x < v", "| otherwise"]],
    ["(y:ys) ->", "describe [] ++ describe [1]", ["(y:ys) ->"]],
    ["go (Tip n)", "repmin (Fork (Tip 2) (Tip 1))", ["go (Tip n)", "go (Tip n)"]],
    ["fibs =", "take 5 fibs", ["fibs ="]],
    ["item ->", "scaled [1, 2]", ["item ->", "item ->"]],
    ["each <- xs", "squares [1, 2]", ["each <- xs", "each <- xs", "each <- xs"]],
  ]) {
    it(`stop at ${where} each time that it is chosen`, async (t) => {
      const run = await Debugger.run(t, expression, { breakpoints: [where] });
      const lines = [];
      for (; run.stopped; await run.move("continue")) lines.push(run.frames[0].line);
      assert.deepEqual(lines, expected.map(lineOf));
    });
  }

  it("count hits from the start, whichever way the run goes", async (t) => {
    const run = await Debugger.run(t, "fact 6", { breakpoints: ["fact 0"] });
    await run.breakAt({ line: lineOf("fact n"), hitCondition: "% 2" });
    const back = [await run.move("reverseContinue"), await run.move("reverseContinue"), await run.move("reverseContinue")];
    assert.deepEqual(back, ["fact 1", "fact 3", "fact 5"]);
    await run.breakAt({ line: lineOf("fact n"), hitCondition: "2", condition: "even n" });
    assert.deepEqual(await run.moves("continue"), ["fact 5", "fact 4"]);
  });

  it("leave unevaluated what a condition looks at", async (t) => {
    const run = await Debugger.run(t, "loop 0", { breakpoints: [{ line: lineOf("loop n"), condition: "n == 3" }] });
    assert.deepEqual([run.stack[0], await run.watch("n")], ["loop (((0 + 1) + 1) + 1)", "_"]);
  });

  for (const [condition, message] of [
    ["m > 1", /`m` is not defined/],
    ["n + 1", /is 3, not True or False/],
    ["head []", /failed: .*empty list/],
    ["length [n ..] > 0", /limit/],
  ]) {
    it(`stop and say why if the condition is ${condition}`, async (t) => {
      const run = await Debugger.run(t, "fact 2", { breakpoints: [{ line: lineOf("fact n"), condition }] });
      assert.equal(run.stack[0], "fact 2");
      assert.match(run.output.stderr, message);
    });
  }

  it("are refused with a hit count or a condition that cannot be read", async (t) => {
    const run = await Debugger.run(t, "fact 1");
    const [count, condition] = await run.breakAt({ line: 5, hitCondition: "often" }, { line: 6, condition: "n ==" });
    assert.deepEqual([count.verified, condition.verified], [false, false]);
    assert.match(count.message, /`often` is not a hit count/);
  });
});
