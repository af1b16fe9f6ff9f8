import assert from "node:assert/strict";
import { after, afterEach, before, describe, it } from "node:test";
import { amountIn, expectText, launchEditor, PROJECT } from "./harness.mjs";

describe("Ef: Explain Space", () => {
  let editor;
  before(async () => (editor = await launchEditor({ files: PROJECT })));
  afterEach(() => editor.reset());
  after(() => editor?.close());

  const lineHeight = async (name) => (await editor.webview.locator(`[data-series="${name}"] .line`).boundingBox()).height;
  const cursor = () => editor.page.locator('[id="status.editor.selection"]');

  async function explain(text, context) {
    await editor.open("leaks.ef");
    await editor.expectStrategy("need-graph");
    await editor.select(text, context);
    await editor.page.keyboard.press("ControlOrMeta+k");
    await editor.page.keyboard.press("l");
  }

  it("names a variable held for nothing, plots the trimmed run, and links to the source", async () => {
    await explain("final [1 .. 300] 1");
    const finding = editor.webview.locator('.finding[data-kind="trimming"]');
    await expectText(finding, /scores.*Cure:.*\+trim/s);
    assert.ok((await lineHeight("need-graph")) > 5 * (await lineHeight("need-graph+trim")));
    await editor.webview.locator(".line-chart > svg").hover();
    await expectText(editor.webview.locator(".readout"), /need-graph \d+ · need-graph\+trim \d+/);

    await editor.focusWebview();
    await finding.getByRole("button", { name: "bonus * 2" }).click();
    await expectText(cursor(), /^Ln 4,/);
    await editor.focusWebview();
    await editor.webview.locator(".holders").getByRole("button", { name: "[1 .. 300]" }).click();
    await expectText(cursor(), /^Ln 11,/);
    assert.ok(await finding.isVisible());
  });

  it("opens from a code action, and finds a chain of thunks whose maker holds most of the peak", async () => {
    await editor.open("leaks.ef");
    await expectText(editor.line("total 0 200"), /⇒ 20100/);
    await editor.select("total 0 200");
    await editor.codeAction("Explain the space");
    await expectText(editor.webview.locator('.finding[data-kind="thunks"]'), /sum \+ n.*Cure:.*bang on sum.*peak falls from/s);
    const largest = editor.webview.locator(".holders tbody tr").first();
    const [held, peak] = [await amountIn(largest.locator(".nodes")), await amountIn(editor.webview.locator(".peak"))];
    assert.ok(held >= 200 && held <= peak);
    await editor.focusWebview();
    await largest.getByRole("button", { name: "total" }).click();
    await expectText(cursor(), /^Ln 3,/);
  });

  it("plots a cure that was tried, and applies it only while the program is unchanged", async () => {
    await explain("total 0 200");
    const apply = editor.webview.getByRole("button", { name: "Apply this cure" });
    await apply.waitFor();
    assert.ok((await lineHeight("need-graph")) > 3 * (await lineHeight("with the cure")));
    await editor.focusWebview();
    await apply.click();
    await editor.line("total !sum n").waitFor();
    await editor.webview.locator(".applied").waitFor();
    await editor.command("File: Revert File");

    await explain("total 0 200");
    await apply.waitFor();
    await editor.page.keyboard.type("0");
    await editor.focusWebview();
    await apply.click();
    await editor.page.getByText("The program has changed since this cure was tried").first().waitFor();
  });

  it("can be stopped, and gives way to a report whose markup stays text", async () => {
    await explain("spin 0", "endless x");
    await editor.focusWebview();
    await editor.webview.getByRole("button", { name: "Stop" }).click();
    await expectText(editor.webview.getByRole("status"), /^Stopped$/);
    await editor.line("<img").click({ position: { x: 1, y: 5 } });
    await editor.command("Ef: Explain Space");
    await expectText(editor.webview.locator("main"), /⇒ "<\/script><img src=x>".*The heap stays small/s);
    assert.equal(await editor.webview.locator("img").count(), 0);
  });

  it("says why a selection cannot be explained", async () => {
    await explain("(2 + 3) * factor");
    await expectText(editor.webview.getByRole("alert"), /\bfactor\b/);
    assert.equal(await editor.webview.locator(".line-chart").count(), 0);
  });
});
