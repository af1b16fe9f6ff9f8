// Drives a real VS Code with the built extension. Each editor has its own port, profile, browser and
// copy of the fixtures, so any number can run at once.
import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { startCodeServer } from "../../scripts/code-server.mjs";
import { extensionRoot } from "../../scripts/run.mjs";
import { launchBrowser } from "./browser.mjs";
import { descendantsOf, stillRunning } from "./processes.mjs";

const FIXTURES = path.join(extensionRoot, "test/editor/fixtures");
/** More files, for `launchEditor({ files })`. They are kept apart so that the explorer shows every name. */
export const PROJECT = path.join(extensionRoot, "test/editor/project");
const TIMEOUT_MS = 45_000;
// A webview looks this often at whether it has the focus.
const FOCUS_POLL_MS = 250;

/** Retries `check` until it stops throwing, since the editor shows everything a little later. */
export async function eventually(check) {
  const deadline = Date.now() + TIMEOUT_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(100);
    }
  }
}

/** An element's text, without the non-breaking and zero-width characters that the editor draws it with. */
export async function textOf(locator) {
  return (await locator.allInnerTexts()).join("\n").replaceAll("\u00a0", " ").replace(/[\u200b\u200c]/g, "");
}

export function expectText(locator, pattern) {
  return eventually(async () => assert.match(await textOf(locator), pattern));
}

export async function amountIn(locator) {
  return Number((await textOf(locator)).replace(/\D/g, ""));
}

/** Opens a copy of the folder `files`. The other options are those of `startCodeServer`. */
export async function launchEditor({ files = FIXTURES, ...options } = {}) {
  const scratch = mkdtempSync(path.join(os.tmpdir(), "ef-workspace-"));
  const folder = path.join(scratch, path.basename(files));
  let server, browser;
  const close = async () => {
    const started = server ? descendantsOf(server.pid) : [];
    try {
      await browser?.close();
    } finally {
      await server?.stop();
      rmSync(scratch, { recursive: true, force: true });
    }
    await eventually(() => assert.deepEqual(stillRunning(started), [], "These processes outlived their editor."));
  };
  try {
    cpSync(files, folder, { recursive: true });
    server = await startCodeServer({ folder, password: null, ...options });
    browser = await launchBrowser();
    const page = await browser.newPage({ viewport: { width: 1400, height: 800 } });
    page.setDefaultTimeout(TIMEOUT_MS);
    await page.goto(server.url);
    await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
    return new Editor(page, folder, server, close);
  } catch (error) {
    await close();
    throw error;
  }
}

class Editor {
  constructor(page, folder, { profile, pid }, close) {
    Object.assign(this, { page, folder, profile, pid, close });
    this.strategyItem = page.locator(".statusbar-item", { hasText: "Ef:" });
    this.notifications = page.locator(".notifications-toasts .notification-list-item");
    this.webview = page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  async open(name) {
    await this.page.locator(".explorer-folders-view .monaco-list-row", { hasText: name }).dblclick();
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${name}"] .view-line`).first().waitFor();
  }

  /** Runs a command by its title, which may be given without a trailing ellipsis. */
  async command(title) {
    // The palette lists only the commands known when it opens, and extensions add theirs a little after start-up.
    await this.reopenUntilListed(this.pickerRow(title), async () => {
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(`>${title}`);
    });
    await this.pickerRow(title).click();
  }

  /** Opens a list with `open`, and closes and opens it again until it has `row`. */
  reopenUntilListed(row, open) {
    return eventually(async () => {
      await open();
      await row.waitFor({ timeout: 5000 }).catch(async (error) => {
        await this.page.keyboard.press("Escape");
        throw error;
      });
    });
  }

  /** The only way to give a command arguments. The editor reads the file only as it loads. */
  async bindKeys(bindings) {
    writeFileSync(path.join(this.profile, "data/User/keybindings.json"), JSON.stringify(bindings));
    await this.page.reload();
  }

  async setLanguageToEf() {
    await this.command("Change Language Mode");
    await this.page.getByPlaceholder("Select Language Mode").waitFor();
    await this.pick("Ef");
  }

  /** Types in the open picker and clicks the first row whose label starts with `label`. */
  async pick(typed, label = typed) {
    await this.page.locator(".quick-input-box input").fill(typed);
    await this.pickerRow(label).click();
  }

  pickerRow(label) {
    const start = new RegExp(`^${label.replace(/[^\w\s]/g, "\\$&")}`);
    return this.page.locator(".quick-input-list .monaco-list-row .label-name", { hasText: start }).first();
  }

  /** The first line that contains `text`; its own text includes its inlay hints. */
  line(text) {
    return this.page.locator(".editor-instance .view-line", { hasText: text }).first();
  }

  expectLine(text, pattern) {
    return expectText(this.line(text), pattern);
  }

  expectStrategy(name) {
    return eventually(async () => assert.equal((await textOf(this.strategyItem)).trim(), `Ef: ${name}`));
  }

  /** Selects the first `text` on the line that contains `context`, as a user would with the keyboard. */
  async select(text, context = text) {
    const column = (await textOf(this.line(context))).indexOf(text);
    await this.line(context).click({ position: { x: 1, y: 5 } });
    for (let i = 0; i < column; i++) await this.page.keyboard.press("ArrowRight");
    for (let i = 0; i < text.length; i++) await this.page.keyboard.press("Shift+ArrowRight");
  }

  /** Points at the token that contains `text`, on the line that contains `context`, and returns the hover. */
  async hover(text, context = text) {
    await this.page.mouse.move(0, 0);
    await this.line(context).locator("span span", { hasText: text }).first().hover();
    const hover = this.page.locator(".monaco-hover:visible");
    await hover.waitFor({ timeout: 3000 });
    return hover;
  }

  /** The editor hears late that a webview has the focus, and would then undo whatever has moved it since. */
  async focusWebview() {
    await this.webview.locator("h1").first().click();
    await this.page.locator('[id="status.editor.selection"]').waitFor({ state: "hidden" });
    await this.page.waitForTimeout(FOCUS_POLL_MS);
  }

  /** Clicks the code lens called `title` just above the line that contains `context`. */
  async clickLens(title, context) {
    await eventually(async () => {
      // Measured in one go, since lines move as lenses arrive.
      const found = await this.line(context).evaluateHandle((line, wanted) => {
        const { y, height } = line.getBoundingClientRect();
        return [...line.ownerDocument.querySelectorAll(".codelens-decoration a")].find((link) => {
          const above = y - link.getBoundingClientRect().y;
          return link.textContent.replaceAll("\u00a0", " ").includes(wanted) && above > 0 && above < 1.5 * height;
        });
      }, title);
      assert.ok(found.asElement(), `There is no lens ${title} above ${context}.`);
      await found.asElement().click({ timeout: 5000 });
    });
  }

  /** Runs the code action at the cursor whose title contains `title`. */
  async codeAction(title) {
    const action = this.page.locator(".action-widget .monaco-list-row", { hasText: title }).first();
    // The menu holds the actions known when it opens, and some are found only later.
    await this.reopenUntilListed(action, () => this.page.keyboard.press("ControlOrMeta+."));
    // The menu ignores clicks until the pointer has moved over it.
    await action.hover({ force: true });
    await action.click();
  }

  /** The texts that decorations add to lines. The editor draws them with CSS, outside the lines' own text. */
  decorations() {
    return this.page.locator('.view-line [class*="TextEditorDecorationType"]').evaluateAll((spans) =>
      spans
        .map((span) => span.ownerDocument.defaultView.getComputedStyle(span, "::after").content)
        .filter((content) => content !== "none")
        .map((content) => content.slice(1, -1).replace(/\\(.)/g, "$1")),
    );
  }

  /** The whole of the extension's log, of which its panel shows only the last few lines. */
  log() {
    const logs = path.join(this.profile, "data/logs");
    const files = readdirSync(logs, { recursive: true }).filter((file) => path.basename(file) === "Ef.log");
    return files.map((file) => readFileSync(path.join(logs, file), "utf8")).join("");
  }

  /** Throws away edits and closes everything, so that the next test starts afresh. */
  async reset() {
    await this.page.keyboard.press("Escape");
    const tabs = this.page.locator(".tabs-container .tab");
    for (let open = await tabs.count(); open > 0; open--) {
      // Keys pressed inside a webview reach the editor late, so the focus is taken from it first.
      await this.page.locator(".sidebar .title-label h2").click();
      await this.command("View: Revert and Close Editor");
      await tabs.nth(open - 1).waitFor({ state: "detached" });
    }
    await this.command("Notifications: Clear All Notifications");
  }
}
