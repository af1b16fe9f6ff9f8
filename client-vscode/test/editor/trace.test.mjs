import assert from "node:assert/strict";
import { after, afterEach, before, describe, it } from "node:test";
import { eventually, launchEditor, textOf } from "./harness.mjs";

describe("Ef: Show Graph Trace", () => {
  let editor, view;
  before(async () => {
    editor = await launchEditor();
    view = editor.webview;
  });
  afterEach(() => editor.reset());
  after(() => editor?.close());

  const click = (name) => view.getByRole("button", { name }).click();
  const labels = async () => (await view.locator(".node .label").allTextContents()).sort();
  const step = () => view.locator(".trace").getAttribute("data-step");
  const counts = async () => ({
    beta: Number(await view.locator("[data-count=beta]").textContent()),
    delta: Number(await view.locator("[data-count=delta]").textContent()),
  });

  async function trace(file, text) {
    await editor.open(file);
    await editor.strategyItem.filter({ hasText: "lazy" }).waitFor();
    await editor.select(text);
    await editor.command("Ef: Show Graph Trace");
    await view.locator(".node").first().waitFor();
  }

  /** Makes a move and waits for its frame. */
  async function moving(action) {
    const from = await step();
    await action();
    await eventually(async () => assert.notEqual(await step(), from));
  }

  it("steps forward to a shared argument, back again, and on to the value", async () => {
    await trace("values.ef", "double (3 * 7)");
    const first = { step: await step(), labels: await labels() };
    assert.deepEqual(await counts(), { beta: 0, delta: 0 });
    for (const label of ["double", "3", "7"]) assert.ok(first.labels.includes(label), label);

    while ((await counts()).beta === 0) await moving(() => click("Step forward"));
    assert.equal((await labels()).filter((label) => label === "(*)").length, 1, "x + x shares one product");
    assert.match(await textOf(view.locator(".term")), /let.*3 ?\* ?7/s);
    assert.equal(await view.locator(".node.redex").count(), 1);
    assert.notEqual(await textOf(view.locator(".rule-name")), "");

    while ((await step()) !== first.step) await moving(() => editor.page.keyboard.press("ArrowLeft"));
    assert.deepEqual(await labels(), first.labels);

    await moving(() => editor.page.keyboard.press("End"));
    assert.equal(await textOf(view.locator(".output")), "42");
    assert.deepEqual(await counts(), { beta: 5, delta: 2 });
    assert.equal(await view.getByRole("button", { name: "Step forward" }).getAttribute("aria-disabled"), "true");
  });

  it("keeps the user's zoom from step to step", async () => {
    await trace("values.ef", "take 3 ones");
    const scale = async () => /scale\((.*)\)/.exec(await view.locator(".camera").getAttribute("style"))[1];
    const fitted = await scale();
    await click("Zoom out");
    const chosen = await scale();
    assert.ok(Number(chosen) < Number(fitted));
    await moving(() => click("Step forward"));
    assert.equal(await scale(), chosen);
  });

  it("keeps markup in a string as text", async () => {
    await trace("markup.ef", '("</script><img src=x>", 1 + 1)');
    assert.ok((await labels()).includes('"</script><img src=x>"'));
    await moving(() => click("Go to the end"));
    assert.equal(await textOf(view.locator(".output")), '("</script><img src=x>",2)');
    assert.equal(await view.locator("img").count(), 0);
  });

  it("says so when the server that held the trace has gone", async () => {
    await trace("values.ef", "double (3 * 7)");
    await editor.line("area").click();
    await editor.command("Ef: Restart Server");
    await eventually(async () => {
      await view.getByRole("button", { name: "Step forward" }).press("Home");
      await view.getByRole("button", { name: "Step forward" }).press("End");
      assert.match(await textOf(view.locator(".problem")), /server has stopped/);
    });
  });
});
