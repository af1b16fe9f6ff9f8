import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Debugger, lineOf, PROGRAM } from "./debugging/client.mjs";

describe("what the debugger shows", () => {
  it("gives the chain of demand as the stack, each link with its variables", async (t) => {
    const run = await Debugger.run(t, "insert (fact 1) (Node Leaf 2 Leaf)", { breakpoints: ["fact 0"] });
    assert.deepEqual(run.stack, [
      "fact 0",
      "`*` needs its second operand",
      "`<` needs its first operand",
      "`insert` needs `x < v`",
      "the output needs `insert (fact 1) (Node Leaf 2 Leaf)`",
    ]);
    assert.deepEqual(run.frames.slice(0, 4).map(({ line }) => line), ["fact 0", "fact n", "| x < v", "| x < v"].map(lineOf));
    assert.deepEqual(await run.scope("Variables", 1), { n: "1", "fact (n - 1)": "_" });
    assert.deepEqual(await run.scope("Variables", 3), { x: "_", t: "Node Leaf 2 Leaf", l: "Leaf", v: "2", r: "Leaf" });
  });

  for (const strategy of ["lazy", "need-env", "need-graph", "sestoft"]) {
    it(`shows a value as far as it is evaluated, and forces only a copy, under ${strategy}`, async (t) => {
      const run = await Debugger.run(t, "fibs !! 3 `seq` keep fibs !! 0", { strategy, breakpoints: ["keep x"] });
      const before = await run.scope("Derivation");
      assert.equal(await run.watch("x"), "0 : 1 : 1 : 2 : _");
      assert.equal(await run.watch("fibs"), "0 : 1 : 1 : 2 : _");
      assert.equal(await run.force("take 8 x"), "[0,1,1,2,3,5,8,13]");
      assert.deepEqual(await run.scope("Constants"), { fibs: "0 : 1 : 1 : 2 : _" });
      assert.deepEqual(await run.scope("Derivation"), before);
    });
  }

  it("opens lists, records and suspensions", async (t) => {
    const run = await Debugger.run(t, "keep (1 : 1 + 1 : map fact []) `seq` keep (Point 1 (2 + 3))", { breakpoints: ["keep x"] });
    assert.deepEqual(await run.children((await run.ask("x", "hover")).variablesReference), { "[0]": "1", "[1]": "_", rest: "_" });
    await run.move("continue");
    const { variables } = (await run.variablesRequest(await run.ask("x", "hover"))).body;
    assert.deepEqual(variables.map(({ name, value }) => `${name} = ${value}`), ["px = 1", "py = _"]);
    assert.deepEqual(await run.children(variables[1].variablesReference), { "stands for": "2 + 3" });
  });

  it("marks a cycle, and names a function", async (t) => {
    const run = await Debugger.run(t, "head ones `seq` keep (ones, fact)", { breakpoints: ["keep x"] });
    assert.equal(await run.watch("x"), "(1 : <cycle>, fact)");
  });

  it("evaluates nothing for a watch or a hover", async (t) => {
    const run = await Debugger.run(t, "keep (loop 0)");
    assert.equal(await run.watch("x"), "_");
    await assert.rejects(run.watch("x + 1"), /only a name can be watched/);
    const at = (text) => ({ source: { path: PROGRAM }, line: lineOf(text), column: text.length });
    assert.equal((await run.ask("x", "hover", at("keep x"))).result, "_");
    await assert.rejects(run.ask("x", "hover", at("twice x")), /not the one in the selected frame/);
  });

  it("forces a `where`, a comprehension and a knot in the console", async (t) => {
    const breakpoints = ["twice x", { line: lineOf("sieve (p"), condition: "p == 5" }, "go (Tip n)"];
    const run = await Debugger.run(t, "(twice (1 + 1), primes !! 2, repmin (Fork (Tip 7) (Tip 4)))", { breakpoints });
    assert.equal(await run.force("y + x"), "22");
    await run.move("continue");
    assert.equal(await run.force("take 3 xs"), "[7,11,13]");
    await run.move("continue");
    assert.deepEqual([await run.scope(), await run.force("m")], [{ n: "7", m: "_" }, "4"]);
    await assert.rejects(run.force("t"), /`t` is not known in this frame/);
  });

  it("limits the console, and lets it be cancelled", async (t) => {
    const run = await Debugger.run(t, "keep (loop 0)");
    await assert.rejects(run.force("x"), /limit of/);
    await Promise.all([assert.rejects(run.force("x"), /cancelled/), run.send("cancel", {})]);
    assert.equal(await run.force("1 + 1"), "2");
  });

  it("stops on an error at the user's call, and can go back from it", async (t) => {
    const run = await Debugger.run(t, "firstOf (qsort [])", { stopOnEntry: false });
    assert.deepEqual([run.stopped.reason, run.frames[0].line], ["exception", lineOf("firstOf xs")]);
    assert.match((await run.exceptionInfoRequest({ threadId: 1 })).body.description, /empty list/);
    assert.deepEqual(await run.scope("Variables", 1), { xs: "[]", "head xs": "_" });
    assert.match(await run.move("stepBack"), /qsort \[\]|head \[\]/);
    await run.setExceptionBreakpointsRequest({ filters: [] });
    assert.equal(await run.move("continue"), "terminated");
    assert.match(run.output.stderr, /^programs.ef:\d+:18: .*empty list\n$/);
  });
});

describe("launching the debugger", () => {
  const program = "untitled:Untitled-1";
  const unsaved = (text) => ({ program, texts: { [program]: text } });

  it("takes the query on the given line, or else main", async (t) => {
    assert.equal((await Debugger.run(t, undefined, { line: lineOf("fact 3") })).position.expression, "fact 3");
    assert.equal((await Debugger.run(t, undefined, { line: 2 })).position.expression, "main");
  });

  it("runs unsaved text under its pragma, in spite of an error that it does not need", async (t) => {
    const run = await Debugger.run(t, undefined, unsaved("{-# STRATEGY name #-}\nf x = x\ng = oops\nf 1"));
    assert.deepEqual([run.frames[0].source.path, run.frames[0].line, run.position.strategy], [program, 2, "name"]);
    assert.match(run.output.stderr, /3:5: `oops` is not defined/);
  });

  it("runs without stopping if it is not to debug", async (t) => {
    const run = await Debugger.run(t, "fact 5", { noDebug: true, breakpoints: ["fact 0"] });
    assert.deepEqual([run.stopped, run.output.stdout], [undefined, "120\n"]);
  });

  it("names the cause and the place of what is wrong", async (t) => {
    const run = await Debugger.open(t);
    for (const [launch, message] of [
      [{}, /`program` is missing/],
      [{ program: 3 }, /`program` must be a string, but it is 3/],
      [{ program: `${PROGRAM}.gone` }, /cannot read .*programs.ef.gone: no such file/],
      [{ program: PROGRAM, strategy: "eager" }, /there is no strategy `eager`: choose from lazy/],
      [{ program: PROGRAM, stopOnEntry: "yes" }, /`stopOnEntry` must be true or false/],
      [{ program: PROGRAM, maxMemory: 0 }, /`maxMemory` must be 1 or more/],
      [{ program: PROGRAM, expression: "1 + fcat 2" }, /column 5: `fcat` is not defined. Did you mean `fact`/],
      [unsaved("f x = (x +\nmain = f 1"), /Untitled-1:1:\d+: /],
      [unsaved("import Gone\nmain = 1"), /Untitled-1:1:8: cannot find Gone/],
      [unsaved("f x = x"), /has no query and no `main`/],
      [unsaved("1\n2"), /has 2 queries and no `main`/],
    ]) {
      await assert.rejects(run.launchRequest(launch), message);
    }
    await assert.rejects(run.continueRequest({ threadId: 1 }), /no program has been launched/);
    await assert.rejects(run.send("attach", {}), /no request `attach`/);
  });
});
