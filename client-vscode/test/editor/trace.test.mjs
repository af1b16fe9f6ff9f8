import assert from "node:assert/strict";
import path from "node:path";
import { after, afterEach, before, describe, it } from "node:test";
import { extensionRoot } from "../../scripts/run.mjs";
import { eventually, launchEditor, textOf } from "./harness.mjs";
import { traceDriver } from "./traceDriver.mjs";

const MARKUP = '"</script><img src=x>"';

describe("Ef: Show Graph Trace, by reduction and by rule", () => {
  let editor, view, driver;
  let button, press, node, labels, step, count, shows, outlined, isOutlinedOn, moving, jump, choose, exported;
  before(async () => {
    editor = await launchEditor({ files: path.join(extensionRoot, "test/editor/trace") });
    view = editor.webview;
    driver = traceDriver(editor, "graphs.ef");
    ({ button, press, node, labels, step, count, shows, outlined, isOutlinedOn, moving, jump, choose, exported } = driver);
  });
  afterEach(() => editor.reset());
  after(() => editor?.close());

  async function trace(text) {
    await driver.trace(text);
    await driver.changeUnit("2", "reduction");
  }

  it("steps forward to a shared argument, back again, and on to the value", async () => {
    await trace("double (3 * 7)");
    const first = { step: await step(), labels: await labels() };
    assert.deepEqual(first.labels, ["*", "3", "7", "@", "@", "@", "double"]);
    await isOutlinedOn("solid", "shared =");

    await moving(() => button("Step forward").click());
    assert.equal(await node("*").count(), 1, "x + x shares one product");
    assert.match(await textOf(view.locator(".term")), /let.*3 ?\* ?7/s);
    assert.equal(await view.locator(".node.redex").count(), 1);
    assert.ok((await view.locator(".node.fresh").count()) > 0);
    await isOutlinedOn("solid", "double x =");

    await moving(() => press("ArrowLeft"));
    assert.deepEqual({ step: await step(), labels: await labels() }, first);

    // As on keyboards that need Option or AltGr for a bracket.
    const speed = () => textOf(button("Next playing speed"));
    const usual = await speed();
    await press("Alt+]");
    await eventually(async () => assert.ok(parseFloat(await speed()) > parseFloat(usual)));
    await view.locator(".trace").evaluate((trace) => {
      const { KeyboardEvent } = trace.ownerDocument.defaultView;
      trace.dispatchEvent(new KeyboardEvent("keydown", { key: "[", ctrlKey: true, altKey: true, modifierAltGraph: true, bubbles: true }));
    });
    assert.equal(await speed(), usual);

    await press("Space");
    await shows(".output", /^42$/);
    assert.deepEqual([await count("beta"), await count("delta")], [[5], [2]]);
    assert.equal(await button("Step forward").getAttribute("aria-disabled"), "true");
  });

  it("opens a function on a click, shades its scope, shows its source and folds it again", async () => {
    await trace("power 2 7");
    const folded = await labels();
    await node("power").click();
    await node("λn").waitFor();
    await shows(".legend", /scope depth/);
    assert.equal(await view.locator(".shade.area").count(), 2);
    assert.equal(await view.locator(".graph .edge.cycle").count(), 1, "power calls itself");
    await isOutlinedOn("dashed", "power n x");
    await press("Enter");
    await eventually(async () => assert.deepEqual(await labels(), folded));
  });

  it("shows a node's source in the prelude without taking the focus, and comes back on the next step", async () => {
    await trace("length [1, 2]");
    await node("length").click();
    await editor.page.locator(".tab.active", { hasText: /prelude/i }).waitFor();
    await eventually(async () => assert.ok((await outlined("dashed")).length > 0));
    await moving(() => press("ArrowRight"));
    await moving(() => press("Home"));
    await isOutlinedOn("solid", "counted =");
  });

  it("runs to a definition, steps by rule, and scrubs the timeline", async () => {
    await trace("power 2 7");
    await moving(() => choose("d", "power"));
    await moving(() => press("Shift+D"));
    assert.ok((await count("beta"))[0] > 2);
    await press("r");
    await shows(".position", /^Step \d+ of \d+$/);
    const from = Number(await step());
    await moving(() => press("ArrowRight"));
    assert.equal(Number(await step()), from + 1);
    const { width } = await view.locator(".track").boundingBox();
    await view.locator(".track").click({ position: { x: width - 1, y: 10 } });
    await shows(".output", /^49$/);
  });

  it("runs two strategies side by side, and shows a substitution's memo-table", async () => {
    await trace("power 2 7");
    await choose("s", "complete");
    await shows(".peaks", /lazy.*complete/s);
    await jump(6);
    assert.ok((await view.locator(".graph .edge.bound").count()) > 0);
    await press("f");
    await view.locator(".node.substitution .body").last().click();
    await shows(".inspector", /memo-table/i);
    await press("End");
    await shows(".output", /^49\n49$/);
    const [lazy, complete] = await count("beta");
    assert.ok(complete < lazy);
    await press("s");
    await eventually(async () => assert.equal(await view.locator(".lane").count(), 1));
  });

  it("cuts a large graph off visibly, and expands it", async () => {
    await trace("sumTo 0 200");
    await jump(1500);
    await shows(".cut-note", /150 nodes/);
    await press("f");
    await view.locator(".node.cut .body").first().click();
    await shows(".cut-note", /1(5[1-9]|[6-9]\d) nodes/);
  });

  it("steps and jumps through a term that never ends, and keeps the view", async () => {
    await trace("(\\x->x x)(\\x->x x)");
    const camera = () => view.locator(".camera").getAttribute("transform");
    await editor.page.emulateMedia({ reducedMotion: "reduce" });
    const fitted = await camera();
    await press("-");
    await press("Shift+ArrowLeft");
    const chosen = await camera();
    assert.notEqual(chosen, fitted);
    for (let beta = 1; beta <= 3; beta++) {
      await moving(() => press("ArrowRight"));
      assert.deepEqual(await count("beta"), [beta]);
    }
    await jump(50_000);
    assert.deepEqual(await count("beta"), [50_000]);
    assert.equal(await camera(), chosen);
    await editor.page.emulateMedia({ reducedMotion: null });
  });

  it("keeps markup in a string as text, in the view and in both exports", async () => {
    await trace(`(${MARKUP}, 1 + 1)`);
    assert.ok((await labels()).includes(MARKUP));

    await press("e");
    const image = await exported("svg");
    assert.ok((await image.page.locator("text").allTextContents()).includes(MARKUP));
    assert.match(image.text, /next redex/);
    assert.doesNotMatch(image.text, /var\(|color\(|<img/);
    await image.page.close();

    await editor.focusWebview();
    await press("End");
    await shows(".output", /^\("<\/script><img src=x>",2\)$/);
    assert.equal(await view.locator("img").count(), 0);

    await press("Shift+E");
    const { page, incidents, text } = await exported("html");
    assert.ok((await page.locator(".node .label").allTextContents()).includes(MARKUP));
    await page.keyboard.press("Space");
    await eventually(async () => assert.equal(await textOf(page.locator(".output")), `(${MARKUP},2)`));
    assert.match(await page.title(), /<\/script><img src=x>/);
    assert.equal(await page.locator("img").count(), 0);
    assert.deepEqual([...image.incidents, ...incidents], []);
    assert.ok(!text.includes(editor.folder), "the page does not name the author's folders");
    await page.close();
  });

  it("offers a reload when the source changes, and follows the selection", async () => {
    await trace("double (3 * 7)");
    await isOutlinedOn("solid", "shared =");
    await editor.select("3", "shared =");
    await editor.page.keyboard.type("10");
    await press("ControlOrMeta+Home");
    await press("Enter");
    await shows(".outdated", /source has changed/);
    await eventually(async () => assert.deepEqual(await outlined("solid"), []));
    await button("Reload").click();
    await shows(".expression", /^double \(10 \* 7\)$/);
    await isOutlinedOn("solid", "shared =");
    await button("Go to the end").click();
    await shows(".output", /^140$/);

    // Saving is automatic, so the next test would see these edits.
    await editor.select("10", "shared =");
    await editor.page.keyboard.type("3");
    await press("ControlOrMeta+s");
  });

  it("replaces the trace with another, and recovers when the server has gone", async () => {
    await trace("power 2 7");
    await editor.select("head (tail ones)");
    await editor.command("Ef: Show Graph Trace");
    await shows(".expression", /^head/);
    await editor.line("cyclic").click();
    await editor.command("Ef: Restart Server");
    await shows(".outdated", /server has stopped/);
    await button("Reload").click();
    await view.locator(".outdated").waitFor({ state: "hidden" });
    await button("Go to the end").click();
    await shows(".output", /^1$/);
  });
});
