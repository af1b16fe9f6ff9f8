import assert from "node:assert/strict";
import path from "node:path";
import { after, afterEach, before, describe, it } from "node:test";
import { extensionRoot } from "../../scripts/run.mjs";
import { eventually, expectText, launchEditor, textOf } from "./harness.mjs";

describe("the debugger", () => {
  let editor, page, stack, variables, output, toolbar;
  before(async () => {
    editor = await launchEditor({ files: path.join(extensionRoot, "test/editor/debugging") });
    ({ page } = editor);
    [stack, variables, output, toolbar] = [".debug-call-stack", ".debug-variables", ".repl-tree", ".debug-toolbar"].map((each) => page.locator(each));
  });
  afterEach(async () => {
    // A session may end by itself between the look and the click.
    await eventually(async () => {
      if (await toolbar.isVisible()) await press("Stop", { timeout: 2000 });
      await toolbar.waitFor({ state: "hidden", timeout: 5000 });
    });
    await editor.command("Remove All Breakpoints");
    await editor.command("View: Show Explorer");
    await editor.reset();
  });
  after(() => editor?.close());

  const press = (title, options) => toolbar.locator(`a[aria-label^="${title}"]`).first().click(options);
  const expectTop = (pattern) => expectText(stack.locator(".stack-frame .label").first(), pattern);

  async function keyOn(text, key) {
    await editor.line(text).click({ position: { x: 1, y: 5 } });
    await page.keyboard.press(key);
  }

  async function open(name) {
    await editor.open(name);
    await editor.expectStrategy("lazy");
  }

  it("starts on the query at the cursor, shows values without forcing them, and leads the trace", async () => {
    await open("lists.ef");
    await keyOn("sieve (p:xs)", "F9");
    await keyOn("total (take 3", "F5");
    await expectTop(/^sieve \(2 :/);
    await press("Continue");
    await expectTop(/^sieve \(3 :/);
    await expectText(stack, /`take` needs its list[^]*`total` needs its list[^]*`\+` needs its second operand/);
    // The tree is drawn afresh a little after each stop, which loses a click that comes too early.
    await eventually(async () => {
      const constants = variables.locator(".monaco-list-row", { hasText: "Constants" });
      if ((await constants.getAttribute("aria-expanded")) !== "true") await constants.click();
      await variables.getByText("primes").waitFor({ timeout: 3000 });
    });
    await expectText(variables, /p =\s*3[^]*xs =\s*_[^]*primes =\s*2 : _/);
    await expectText(editor.webview.locator("body"), /sieve \(3 :/);

    const hover = page.locator(".debug-hover-widget");
    await eventually(async () => {
      // The editor looks again only once the pointer has been over another character.
      const { x, y } = await editor.line("primes = sieve").boundingBox();
      await page.mouse.move(x + 5, y + 8);
      await page.mouse.move(x + 35, y + 8, { steps: 4 });
      await hover.waitFor({ timeout: 3000 });
    });
    await expectText(hover, /2 : _/);

    await editor.command("Debug Console: Focus on Debug Console View");
    await page.keyboard.type("take 3 xs\n");
    await expectText(output, /\[5,7,9\]/);
    await press("Reverse");
    await expectTop(/^sieve \(2 :/);
    await press("Step Back");
    await expectTop(/^\[2 \.\.\]/);
  });

  it("pauses a loop", async () => {
    await open("lists.ef");
    await keyOn("loop 0", "F5");
    await expectTop(/^loop 0/);
    await press("Continue");
    await press("Pause");
    await expectTop(/^loop [_(]/);
  });

  it("shows an error where it arises", async () => {
    await open("lists.ef");
    await keyOn("div 1 0", "F5");
    await expectTop(/^total/);
    await press("Continue");
    await expectText(page.locator(".exception-widget"), /division by zero/);
  });

  it("runs the main of a .hs file whose language is Ef", async () => {
    await editor.open("Main.hs");
    await editor.setLanguageToEf();
    await editor.expectStrategy("lazy");
    await keyOn("double x", "F5");
    await expectTop(/^main/);
    await press("Continue");
    await editor.command("Debug Console: Focus on Debug Console View");
    await expectText(output, /^42$/m);
  });

  it("runs text that has never been saved, and says when that has changed", async () => {
    await editor.command("File: New Untitled Text File");
    await editor.setLanguageToEf();
    await editor.expectStrategy("lazy");
    await page.keyboard.type("twice x = x + x\ntwice 4");
    await keyOn("twice x", "F9");
    await keyOn("twice 4", "F5");
    await expectTop(/^twice 4/);
    await expectText(editor.webview.locator("body"), /twice 4/);
    await keyOn("twice 4", "End");
    await page.keyboard.type("0");
    await editor.command("Debug Console: Focus on Debug Console View");
    await expectText(output, /still runs the old text/);
    await press("Restart");
    await expectTop(/^twice 40/);
  });

  it("names the place of a static error", async () => {
    await open("lists.ef");
    await keyOn("loop 0", "End");
    await page.keyboard.type(" + lop");
    await page.keyboard.press("Escape");
    await page.keyboard.press("F5");
    const dialog = page.locator(".monaco-dialog-box");
    await eventually(async () => assert.match(await textOf(dialog), /lists.ef:11:10: `lop` is not defined/));
    await page.keyboard.press("Escape");
  });
});
