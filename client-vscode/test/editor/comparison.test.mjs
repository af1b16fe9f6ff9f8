import assert from "node:assert/strict";
import { after, afterEach, before, describe, it } from "node:test";
import { amountIn, eventually, expectText, launchEditor, PROJECT, textOf } from "./harness.mjs";

describe("Ef: Compare Strategies", () => {
  let editor;
  before(async () => (editor = await launchEditor({ files: PROJECT, settings: { "ef.compare.timeout": 600 } })));
  afterEach(() => editor.reset());
  after(() => editor?.close());

  const cells = (strategy) => editor.webview.locator(`tr.result[data-strategy="${strategy}"] td`);
  const barRow = (strategy) => editor.webview.locator(`.bar-row[data-strategy="${strategy}"]`);
  const barWidth = async (strategy) => (await barRow(strategy).locator(".bar").boundingBox()).width;
  const expectProgress = (pattern) => expectText(editor.webview.getByRole("status"), pattern);

  async function compare(text, context) {
    await editor.open("odd.ef");
    await editor.expectStrategy("lazy");
    await editor.select(text, context);
    await editor.page.keyboard.press("ControlOrMeta+k");
    await editor.page.keyboard.press("a");
  }

  it("opens from a lens, with the hint's count, the best marked, and bars on a log scale", async () => {
    await editor.open("powers.ef");
    const hinted = await eventually(async () => Number(/⇒ 6818 · (\d+) β/.exec(await textOf(editor.line("eighth 1")))[1]));
    await editor.clickLens("Compare", "eighth 1");
    await expectProgress(/^\d+ strategies$/);
    assert.deepEqual([...new Set(await editor.webview.locator("td.value").allInnerTexts())], ["6818"]);

    const [lazy, complete] = [await amountIn(cells("lazy").nth(1)), await amountIn(cells("complete").nth(1))];
    assert.equal(lazy, hinted);
    assert.ok(complete < lazy);
    assert.doesNotMatch(await textOf(cells("lazy").nth(1)), /★/);
    assert.match(await textOf(cells("optimal").nth(1)), /★/);
    const ratio = (await barWidth("complete")) / (await barWidth("lazy"));
    assert.ok(Math.abs(ratio - Math.log(complete) / Math.log(lazy)) < 0.01);

    await editor.webview.getByLabel("Count to chart").selectOption("Copies");
    assert.equal(await amountIn(barRow("lazy").locator(".number")), await amountIn(cells("lazy").nth(3)));
  });

  it("fills in as results arrive, and can be stopped", async () => {
    // Only call by value evaluates the argument, and so never ends.
    await compare("const 1 (spin 0)");
    await expectProgress(/^11 of 12 done/);
    await expectText(cells("lazy").first(), /^1$/);
    await editor.webview.getByRole("button", { name: "Stop" }).click();
    await expectProgress(/^Stopped after 11 of 12/);
    await expectText(cells("value"), /^stopped$/);
  });

  it("gives way to the next comparison, whose markup stays text", async () => {
    await compare("const 1 (spin 0)");
    await expectProgress(/done…/);
    await compare('"</script><img src=x>"');
    await expectProgress(/^\d+ strategies$/);
    assert.deepEqual([...new Set(await editor.webview.locator("td.value").allInnerTexts())], ['"</script><img src=x>"']);
    assert.equal(await editor.webview.locator("img").count(), 0);
    assert.equal(await editor.page.locator(".tab", { hasText: "Compare:" }).count(), 1);
    assert.equal(await textOf(editor.notifications), "");
  });

  it("says once why a selection cannot be compared", async () => {
    await compare("(2 + 3) * factor");
    await expectText(editor.webview.getByRole("alert"), /\bfactor\b/);
    assert.equal(await editor.webview.locator("tr.result").count(), 0);
  });
});

it("shows the counts of a comparison's runs that reach a limit as lower bounds", async (test) => {
  const editor = await launchEditor({ files: PROJECT, settings: { "ef.compare.timeout": 0.5 } });
  test.after(editor.close);
  await editor.open("odd.ef");
  await editor.expectStrategy("lazy");
  await editor.select("spin 0", "endless x");
  await editor.command("Ef: Compare Strategies");
  await expectText(editor.webview.getByRole("status"), /^\d+ strategies$/);
  const cells = editor.webview.locator('tr.result[data-strategy="lazy"] td');
  assert.match(await textOf(cells.first()), /^time limit of 0\.5 s/);
  assert.match(await textOf(cells.nth(1)), /^more than\s+[\d,]+$/);
  assert.match(await textOf(cells.nth(4)), /^≥/);
  assert.equal(await editor.webview.locator(".star").count(), 0);
});
