import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { it } from "node:test";
import { pack } from "../../scripts/pack.mjs";
import { findOnPath, run } from "../../scripts/run.mjs";
import { eventually, expectText, launchEditor, textOf } from "./harness.mjs";

function scratchFolder(test) {
  const folder = mkdtempSync(path.join(os.tmpdir(), "ef-startup-"));
  test.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

function barePython(test) {
  const environment = scratchFolder(test);
  run(findOnPath("python3", "python"), ["-m", "venv", "--without-pip", environment]);
  const python = path.join(environment, "bin/python");
  assert.throws(() => run(python, ["-I", "-c", "import lark"]), /No module named/);
  return python;
}

it("says how to choose a Python when the chosen one is missing", async (test) => {
  const editor = await launchEditor({ machineSettings: { "ef.pythonPath": "/no/such/python" } });
  test.after(editor.close);
  await editor.open("values.ef");
  await expectText(editor.notifications, /Python 3\.11 or newer.*\/no\/such\/python/s);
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
  mkdirSync(path.join(editor.folder, "efcore"));
  for (const module of ["lark.py", "efcore/__init__.py"]) {
    writeFileSync(path.join(editor.folder, module), "raise SystemExit('imported from the workspace')\n");
  }
  await editor.page.reload();

  await editor.open("values.ef");
  await editor.page.locator(".statusbar-item", { hasText: "Restricted Mode" }).waitFor();
  await editor.expectLine("double (3", /⇒ 42/);
});

it("runs on a Python with no packages, and logs which one and how its evaluators were built", async (test) => {
  const python = barePython(test);
  const editor = await launchEditor({ machineSettings: { "ef.pythonPath": python } });
  test.after(editor.close);
  await editor.open("values.ef");
  await editor.expectLine("double (3", /⇒ 42/);
  await eventually(() => assert.match(editor.log(), /`lazy` is compiled to WebAssembly/));

  await editor.command("Ef: Restart Server");
  await editor.command("Ef: Show Log");
  await editor.page.locator('.output-view .monaco-editor[data-uri$="Ef.log"]').waitFor();
  await eventually(() => {
    const starts = editor.log().match(/ef-lsp .*\((uncompiled|evaluators compiled).*/g);
    assert.deepEqual(starts?.map((line) => line.endsWith(` on ${python}`)), [true, true], editor.log());
  });
});

it("evaluates with the universal package, and logs that nothing is compiled", async (test) => {
  const vsix = path.join(scratchFolder(test), "universal.vsix");
  await pack("universal", vsix);
  const files = scratchFolder(test);
  // Long enough that it would be compiled, if it could be.
  writeFileSync(path.join(files, "sum.ef"), "sum [1 .. 10000]\n");
  const settings = { "ef.background.timeout": 40 };
  const editor = await launchEditor({ vsix, files, settings, machineSettings: { "ef.pythonPath": barePython(test) } });
  test.after(editor.close);
  await editor.open("sum.ef");
  await editor.expectLine("sum [1", /⇒ 50005000/);
  await eventually(() => assert.match(editor.log(), /\(uncompiled.*`lazy` is interpreted.*No module named 'wasmtime'/s));
});
