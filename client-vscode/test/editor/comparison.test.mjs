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

it("starts a comparison with the chosen strategies, and adds others while the source is the same", async (test) => {
  const editor = await launchEditor({ files: PROJECT, settings: { "ef.compare.strategies": ["complete"] } });
  test.after(editor.close);
  const expectRows = async (...names) => {
    await eventually(async () => assert.deepEqual(await editor.webview.locator("tr.result th").allInnerTexts(), names));
    await expectText(editor.webview.getByRole("status"), new RegExp(`^${names.length} strategies$`));
  };
  await editor.open("powers.ef");
  await editor.clickLens("Compare", "first 40");
  await expectRows("lazy", "complete");
  await editor.webview.getByRole("button", { name: "Add name" }).click();
  await expectRows("lazy", "complete", "name");

  await editor.focusWebview();
  await editor.webview.getByRole("button", { name: "Choose strategies" }).click();
  await editor.pickerRow("complete").click();
  await editor.pickerRow("full").click();
  await editor.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
  await expectRows("lazy", "full", "name");
  await editor.clickLens("Compare", "power 3");
  await expectText(editor.webview.locator("h1"), /^power 3$/);
  await expectRows("lazy", "full", "name");

  await editor.select("40", "first 40");
  await editor.page.keyboard.insertText("41");
  await editor.expectLine("first 41", /⇒ 43 /);
  await editor.webview.getByRole("button", { name: "Add all" }).click();
  await expectText(editor.notifications, /source has changed/);
  await expectRows("lazy", "full", "name");
});
