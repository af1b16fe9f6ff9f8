import assert from "node:assert/strict";
import path from "node:path";
import { after, afterEach, before, describe, it } from "node:test";
import { extensionRoot } from "../../scripts/run.mjs";
import { eventually, launchEditor, textOf } from "./harness.mjs";
import { traceDriver } from "./traceDriver.mjs";

const CURRENT = ".derivation [aria-current]";

describe("Ef: Show Graph Trace, by equation", () => {
  let editor, view, driver;
  before(async () => {
    editor = await launchEditor({ files: path.join(extensionRoot, "test/editor/trace") });
    view = editor.webview;
    driver = traceDriver(editor, "lists.ef");
  });
  afterEach(async () => {
    await editor.page.setViewportSize({ width: 1400, height: 800 });
    await editor.reset();
  });
  after(() => editor?.close());

  const expectTexts = (selector, texts, page = view) =>
    eventually(async () => assert.deepEqual(await page.locator(selector).allTextContents(), texts));
  const boxes = (selector) => view.locator(selector).evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));

  it("derives a value line by line, shares an argument, and goes back to a line that is clicked", async () => {
    await driver.trace("square (3 + 4)");
    await driver.press("End");
    await expectTexts(".derivation .term", ["square (3 + 4)", "let x = 3 + 4 in x * x", "7 * 7", "49"]);
    await expectTexts(".derivation .reason", ["= { square x = x * x }", "= { 3 + 4 = 7 }", "= { 7 * 7 = 49 }"]);
    await driver.shows(".output", /^49$/);

    await view.locator(".derivation .term").nth(1).click();
    await expectTexts(`${CURRENT} mark`, ["3 + 4"]);
    assert.deepEqual(await driver.labels(), ["3 + 4", "• * •"]);
    await expectTexts(".node.redex .name", ["x"]);
    await driver.node("• * •").locator(".body").click();
    await driver.shows(".inspector", /^• \* •\s+suspended$/);
    await view.getByRole("link", { name: "square x = x * x" }).click();
    await driver.isOutlinedOn("dashed", "square x =");
  });

  it("keeps the user's call highlighted inside the library, says why it waits, and can step over it", async () => {
    await driver.trace("take 2 ones");
    await driver.shows(`${CURRENT} .why`, /take needs n <= 0/);
    await driver.shows(`${CURRENT} .inside`, /library's take/);
    await driver.isOutlinedOn("solid", "take 2 ones");
    await driver.jump(2);
    await view.locator(".graph .edge.cycle").waitFor({ state: "attached" });
    assert.deepEqual([await view.locator(".node.value.pair").count(), await view.locator(".node.suspension").count()], [1, 1]);
    await driver.shows(".legend", /list cell.*cycle/s);

    await driver.press("End");
    await driver.shows(".output", /^\[1,1\]$/);
    const lastNumber = async () => Number(await view.locator(CURRENT).getAttribute("data-number"));
    const into = await lastNumber();
    await driver.press("p");
    await eventually(async () => assert.ok((await lastNumber()) < into));
    await eventually(async () => assert.equal(await view.locator(".derivation li").count(), (await lastNumber()) + 1));
  });

  it("keeps its place through the other two units", async () => {
    await driver.trace("foldl (+) 0 [1,2,3]");
    await driver.jump(4);
    await expectTexts(`${CURRENT} .term`, ["((0 + 1) + 2) + 3"]);
    const betas = await driver.count("beta");
    await driver.changeUnit("r", "reduction");
    assert.deepEqual(await driver.count("beta"), betas);
    await driver.changeUnit("r", "rule");
    await driver.changeUnit("r", "equation");
    await driver.shows(".position", /^Equation 4$/);
  });

  it("runs two strategies side by side, in a small window too, and says when steps are only grouped", async () => {
    await driver.trace("square (3 + 4)");
    await driver.choose("s", "name");
    await driver.shows(".peaks", /lazy.*name/s);
    await driver.press("ArrowRight");
    await expectTexts(`${CURRENT} .term`, ["let x = 3 + 4 in x * x", "(3 + 4) * (3 + 4)"]);
    assert.equal(await view.locator(".grouped:visible").count(), 0);

    await editor.page.setViewportSize({ width: 800, height: 600 });
    await eventually(async () => {
      assert.equal(await view.locator(".legend:visible").count(), 0);
      assert.deepEqual((await boxes(".stage")).map(({ width, height }) => width > 150 && height > 80), [true, true]);
      const parts = await boxes("header, .lane-heading, .stage, .words, .timeline");
      assert.ok(parts.every((part, index) => index === 0 || part.top >= parts[index - 1].bottom - 0.5));
    });

    await driver.press("o");
    await driver.choose("c", "complete");
    await driver.shows(".grouped:visible", /only grouped/);
  });

  it("fits 30 nodes legibly beside the source, and gives up the legend when its pane is dragged smaller", async () => {
    await driver.trace("foldl (+) 0 [1..30]");
    await driver.jump(62);
    await eventually(async () => {
      const [[stage], nodes] = [await boxes(".stage"), await boxes(".node .body")];
      assert.equal(nodes.length, 30);
      for (const { left, right, top, bottom, height } of nodes) {
        assert.ok(left >= stage.left && right <= stage.right && top >= stage.top && bottom <= stage.bottom);
        assert.ok(height >= 19, "its text is at least 10 pixels high");
      }
    });
    assert.ok(await view.locator(".legend").isVisible());
    const [before] = await boxes(".words");
    const { x, y } = await view.getByRole("separator").boundingBox();
    await editor.page.mouse.move(x + 100, y);
    await editor.page.mouse.down();
    await editor.page.mouse.move(x + 100, y - 150, { steps: 3 });
    await editor.page.mouse.up();
    await view.locator(".legend").waitFor({ state: "hidden" });
    assert.ok(Math.abs((await boxes(".words"))[0].height - before.height - 150) < 5);
  });

  it("shows a window of a derivation that never ends, and earlier lines on request", async () => {
    await driver.trace("loop 0");
    await driver.jump(3000);
    await expectTexts(".derivation .number", ["3,000"]);
    await view.getByRole("button", { name: "Show earlier steps" }).click();
    await driver.shows(".derivation .number", /^2,970\n.*\n3,000$/s);
    await view.getByRole("button", { name: "Go to step 2999" }).click();
    await driver.shows(".position", /^Equation 2,999$/);
  });

  it("exports a page that plays the derivation, with markup as text and no locations", async () => {
    await driver.trace('("</script><img src=x>", 1 + 1)');
    await driver.press("Shift+E");
    const { page, incidents, text } = await driver.exported("html");
    await page.locator(".node").first().waitFor();
    await page.keyboard.press("End");
    await expectTexts(".derivation .term", ['("</script><img src=x>", 1 + 1)', '("</script><img src=x>", 2)'], page);
    await page.locator(".derivation .term").first().click();
    await expectTexts(".node.redex .label", ["1 + 1"], page);
    assert.deepEqual([await page.locator("img").count(), incidents, text.includes(editor.folder)], [0, [], false]);
    await page.close();
  });

  it("offers the queries that call a function", async () => {
    await editor.open("lists.ef");
    await editor.expectStrategy("lazy");
    await editor.line("square x =").click({ position: { x: 5, y: 5 } });
    await editor.command("Ef: Show Graph Trace");
    await editor.pickerRow("sum (map").waitFor();
    assert.equal(await textOf(editor.page.locator(".quick-input-list .label-name")), "square (3 + 4)\nsum (map square [1,2])\nsquare");
    await editor.pickerRow("sum (map").click();
    await expectTexts(".derivation .term", ["sum (map square [1,2])"]);
  });

  it("follows a debugger in one panel, which opens only when asked to and never takes the focus", async () => {
    const stop = (key, equation, reveal) => {
      const args = { uri: `file://${editor.folder}/lists.ef`, expression: "count [1,2,3]", strategy: "lazy", equation, reveal };
      return { key, command: "ef.followInTrace", args };
    };
    await editor.bindKeys([stop("alt+f6", 1, true), stop("alt+f7", 2, false)]);
    await editor.open("lists.ef");
    await editor.expectStrategy("lazy");
    await editor.line("ones =").click();
    await driver.press("Alt+F6");
    await expectTexts(`${CURRENT} .term`, ["1 + count [2,3]"]);
    await driver.press("Alt+F7");
    await expectTexts(`${CURRENT} .term`, ["1 + (1 + count [3])"]);
    assert.equal(await editor.page.locator('.monaco-editor.focused[data-uri$="/lists.ef"]').count(), 1);
    assert.equal(await editor.page.locator(".tab", { hasText: "Trace" }).count(), 1);

    await driver.trace("count [7,8]");
    await driver.shows(".expression", /^count \[7,8\]$/);
    await editor.line("ones =").click();
    await driver.press("Alt+F7");
    await driver.button("Step forward").click();
    await expectTexts(`${CURRENT} .term`, ["1 + count [8]"]);
  });
});
