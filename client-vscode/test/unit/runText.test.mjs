import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const { mainText } = await load("running/mainText.ts");
const { comparable, logLine, verdictLine } = await load("testing/verdictText.ts");

const stats = { beta: 1200, delta: 3, copies: 0, steps: 9, seconds: 0.002 };
const COUNTS = "lazy · 1,200 β · 3 δ · 2.0 ms\n";
const ran = (more, place) => mainText({ status: "value", value: "a", truncated: false, message: null, strategy: "lazy", stats, ...more }, place);

it("says that main finished only if it did", () => {
  assert.equal(ran({ value: "a\n" }), `a\n\n[Finished] ${COUNTS}`);
  assert.equal(ran({ truncated: true }), `a\n\n[Stopped, as the output is too long to show] ${COUNTS}`);
  assert.equal(ran({ status: "limit", value: null, message: "time limit" }), `\n[Stopped: time limit] ${COUNTS}`);
  assert.equal(ran({ status: "error", message: "boom" }, "a.ef:2:3"), `a\n\n[Error at a.ef:2:3: boom] ${COUNTS}`);
  assert.equal(ran({ status: "error", value: null, message: "typo", stats: { ...stats, steps: 0 } }), "\n[Error: typo]\n");
});

it("gives a diff the lines of an action's output", () => assert.equal(comparable("a ⏎ b⏎c"), "a\nb\nc"));

it("keeps a program's control characters out of the log of a run", () => {
  assert.equal(logLine(verdictLine('"\x1b[2J"', { status: "limit", summary: "stopped" })), '  limit   "\ufffd[2J"  (stopped)\r\n');
});
