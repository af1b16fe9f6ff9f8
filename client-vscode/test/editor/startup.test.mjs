import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { it } from "node:test";
import { eventually, launchEditor, textOf } from "./harness.mjs";

it("says how to choose a Python when the chosen one is missing", async (test) => {
  const editor = await launchEditor({ machineSettings: { "ef.pythonPath": "/no/such/python" } });
  test.after(editor.close);
  await editor.open("values.ef");
  await eventually(async () => assert.match(await textOf(editor.notifications), /Python 3\.11 or newer.*\/no\/such\/python/s));
  assert.match(await textOf(editor.strategyItem), /stopped/);

  await editor.notifications.getByRole("button", { name: "Set Python Path" }).click();
  await editor.page.locator('.settings-editor [data-key="ef.pythonPath"]').waitFor();
});

it("works in Restricted Mode, ignoring the workspace's Python and packages", async (test) => {
  const settings = { "security.workspace.trust.startupPrompt": "never" };
  const editor = await launchEditor({ restricted: true, settings });
  test.after(editor.close);
  mkdirSync(path.join(editor.folder, ".vscode"));
  writeFileSync(path.join(editor.folder, ".vscode/settings.json"), JSON.stringify({ "ef.pythonPath": "/no/such/python" }));
  writeFileSync(path.join(editor.folder, "lark.py"), "raise SystemExit('imported from the workspace')\n");
  await editor.page.reload();

  await editor.open("values.ef");
  await editor.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).waitFor();
  await eventually(async () => assert.match(await textOf(editor.line("double (3")), /⇒ 42/));
});
