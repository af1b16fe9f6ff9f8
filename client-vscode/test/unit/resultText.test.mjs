import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const { resultLabel, resultMarkdown } = await load("resultText.ts");

const stats = { beta: 3, delta: 0, copies: 0, steps: 9, seconds: 0.001 };
const writing = (value, rest) => ({ expression: "main", strategy: "lazy", status: "value", value, isOutput: true, message: null, stats, ...rest });

it("shows an action's output on one line, with its line breaks marked", () => {
  assert.deepEqual(
    ["a\n\nb\n", "a", "\n", ""].map((text) => resultLabel(writing(text))),
    ["⇒ a ⏎  ⏎ b · 3 β", "⇒ a · 3 β", "⇒ ⏎ · 3 β", "⇒ (no output) · 3 β"],
  );
});

it("shows an action's output in a hover as text that it cannot escape from", () => {
  assert.match(resultMarkdown(writing("  a\n```\n")), /Writes:\n\n````text\n {2}a\n```\n````\n/);
  assert.match(resultMarkdown(writing("")), /Writes nothing\./);
  assert.match(resultMarkdown(writing("a\n", { status: "error", message: "boom" })), /Writes:\n\n```text\na\n```\n\n```text\nboom/);
});

it("shows what `specialize` cost, and where it stopped", () => {
  const stats = { beta: 41, delta: 0, copies: 0, steps: 85, seconds: 0, specializing: 39 };
  const stops = [{ place: "a.ef:1:2", message: "`f` was unfolded" }];
  const markdown = resultMarkdown({ expression: "f", strategy: "lazy", status: "value", value: "1", message: null, stats, stops });
  assert.match(markdown, /41 β \(39 specializing\)/);
  assert.match(markdown, /```\w*\nStopped short at a\.ef:1:2:\n {2}`f` was unfolded\.\n```/);
});
