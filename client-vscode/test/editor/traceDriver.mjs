// What the tests of the trace view do to it and read from it.
import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { eventually, expectText } from "./harness.mjs";

/** `source` is the file that holds the expressions to trace. */
export function traceDriver(editor, source) {
  const view = editor.webview;
  const button = (name) => view.getByRole("button", { name, exact: true });
  const press = (key) => editor.page.keyboard.press(key);
  const node = (label) => view.locator(".node").filter({ has: view.locator(".label").getByText(label, { exact: true }) });
  const labels = async () => (await view.locator(".node .label").allTextContents()).sort();
  const step = () => view.locator(".trace").getAttribute("data-step");
  const count = async (name) =>
    (await view.locator(`[data-count=${name}]`).allTextContents()).map((text) => Number(text.replaceAll(",", "")));
  const shows = (selector, pattern) => expectText(view.locator(selector), pattern);

  /** The source that is outlined in this style: solid for the redex, dashed for the selected node. */
  const outlined = (style) =>
    editor.page
      .locator('.view-overlays [class*="TextEditorDecorationType"]')
      .evaluateAll(
        (marks, wanted) =>
          marks
            .filter((mark) => mark.ownerDocument.defaultView.getComputedStyle(mark).outlineStyle === wanted)
            .map((mark) => mark.getBoundingClientRect().y),
        style,
      );
  const isOutlinedOn = (style, text) =>
    eventually(async () => {
      const { y } = await editor.line(text).boundingBox();
      assert.deepEqual(
        (await outlined(style)).map((top) => Math.abs(top - y) < 3),
        [true],
      );
    });

  async function trace(text) {
    await editor.open(source);
    await editor.expectStrategy("lazy");
    await editor.select(text);
    await editor.command("Ef: Show Graph Trace");
    await view.locator(".node").first().waitFor();
    await editor.focusWebview();
  }

  /** Makes a move and waits for its frame. */
  async function moving(action) {
    const from = await step();
    await action();
    await eventually(async () => assert.notEqual(await step(), from));
  }

  async function jump(position) {
    await press("g");
    await view.getByLabel("Number").fill(String(position));
    await moving(() => press("Enter"));
  }

  async function choose(key, option) {
    await press(key);
    await view.locator("dialog select").selectOption(option);
    await button("Choose").click();
  }

  /** Confirms the export and the editor's save dialog, and opens the file in a page of its own. */
  async function exported(extension) {
    const file = path.join(editor.folder, `${path.parse(source).name}-trace.${extension}`);
    rmSync(file, { force: true });
    await button("Export").click();
    await eventually(async () =>
      assert.match(await editor.page.locator(".quick-input-box input").inputValue(), /-trace/),
    );
    await editor.page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
    await eventually(() => assert.match(readFileSync(file, "utf8"), /<\/(svg|html)>/));
    const page = await editor.page.context().browser().newPage();
    const incidents = [];
    page.on("request", (request) => request.isNavigationRequest() || incidents.push(request.url()));
    page.on("pageerror", (error) => incidents.push(error.message));
    page.on("console", (message) => message.type() === "error" && incidents.push(message.text()));
    await page.goto(pathToFileURL(file).href);
    return { page, incidents, text: readFileSync(file, "utf8") };
  }

  async function changeUnit(key, unit) {
    await press(key);
    await view.locator(`.trace[data-unit=${unit}]`).waitFor();
  }

  return { button, press, node, labels, step, count, shows, outlined, isOutlinedOn, trace, moving, jump, choose, exported, changeUnit };
}
