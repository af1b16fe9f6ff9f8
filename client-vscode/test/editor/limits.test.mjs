import assert from "node:assert/strict";
import path from "node:path";
import { after, afterEach, before, describe, it } from "node:test";
import { extensionRoot } from "../../scripts/run.mjs";
import { launchEditor } from "./harness.mjs";

describe("a query that reaches a limit", () => {
  let editor;
  const settings = { "ef.background.maxSteps": 200_000, "ef.background.timeout": 60 };
  before(async () => (editor = await launchEditor({ files: path.join(extensionRoot, "test/editor/limits"), settings })));
  afterEach(() => editor.reset());
  after(() => editor?.close());

  it("can be run without limits", async () => {
    await editor.open("long.ef");
    await editor.expectLine("sum [1", /⇒ step limit/);
    await editor.clickLens("Run without limits", "sum [1");
    await editor.expectLine("sum [1", /⇒ 200010000 /);
  });

  it("shows the progress of a run without limits, which can be cancelled", async () => {
    await editor.open("long.ef");
    await editor.expectLine("spin 0", /⇒ step limit/);
    await editor.clickLens("Run without limits", "spin 0");
    const progress = editor.notifications.filter({ hasText: /Evaluating spin 0.*β/ });
    await progress.getByRole("button", { name: "Cancel" }).click();
    await progress.waitFor({ state: "detached" });
    await editor.expectLine("spin 0", /⇒ step limit/);
    assert.equal(await editor.notifications.count(), 0);
  });

  it("is offered a strategy that takes far fewer betas", async () => {
    await editor.open("numerals.ef");
    await editor.expectLine("five two", /⇒ step limit/);
    await editor.select("five two");
    await editor.codeAction("Use the strategy `optimal`");
    await editor.expectStrategy("optimal");
    await editor.expectLine("five two", /⇒ <function>/);
  });
});
