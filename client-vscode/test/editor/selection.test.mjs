import assert from "node:assert/strict";
import { after, afterEach, before, describe, it } from "node:test";
import { eventually, launchEditor, textOf } from "./harness.mjs";

describe("Ef: Evaluate Selection", () => {
  let editor;
  before(async () => (editor = await launchEditor()));
  afterEach(() => editor.reset());
  after(() => editor?.close());

  const expectResult = (pattern) => eventually(async () => assert.match((await editor.decorations()).join("\n"), pattern));

  async function evaluate(file, text, context) {
    await editor.open(file);
    await editor.expectStrategy("lazy");
    await editor.select(text, context);
    await editor.page.keyboard.press("Shift+Enter");
  }

  it("shows the value beside a selection that uses a where name, until an edit", async () => {
    await evaluate("values.ef", "width * width");
    await expectResult(/^⇒ 36 · 4 β$/);
    await eventually(async () => {
      const hover = await textOf(await editor.hover("*", "area ="));
      assert.match(hover, /⇒ 36\s+lazy · 4 β · 2 δ · \d+ copies · \d+ steps · [\d.]+ ms/);
    });
    await editor.page.keyboard.insertText("1");
    await expectResult(/^$/);
  });

  it("names the parameter that a selection depends on", async () => {
    await evaluate("values.ef", "x + x");
    await expectResult(/^⇒ error: .*\bx\b/);
  });

  it("keeps markup in a value as text", async () => {
    await evaluate("markup.ef", '"``` [a](https:\\47/a.invalid) <b>b</b>"');
    await expectResult(/<b>b<\/b>/);
    const hover = await eventually(async () => {
      const shown = await editor.hover("invalid");
      assert.match(await textOf(shown), /⇒ "``` \[a\]\(https:\/\/a\.invalid\) <b>b<\/b>"/);
      return shown;
    });
    assert.equal(await hover.locator('a[data-href*="invalid"], b').count(), 0);
  });

  it("can be cancelled, from a notification in which the selection stays text", async () => {
    await evaluate("markup.ef", 'spin "[go](command:ef.showLog)" 0');
    const progress = editor.notifications.filter({ hasText: "Evaluating" });
    await eventually(async () => assert.match(await textOf(progress), /\[go\]\(command:ef\.showLog\)/));
    assert.equal(await progress.locator(".notification-list-item-message a").count(), 0);
    await progress.getByRole("button", { name: "Cancel" }).click();
    await progress.waitFor({ state: "detached" });
    assert.deepEqual(await editor.decorations(), []);

    await evaluate("markup.ef", "1 + 1");
    await expectResult(/^⇒ 2 /);
    assert.equal(await textOf(editor.notifications), "");
  });
});
