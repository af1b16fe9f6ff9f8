import assert from "node:assert/strict";
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterEach, beforeEach, describe, it } from "node:test";
import { load } from "./load.mjs";

const { findPython } = await load("interpreter.ts");

describe("finding Python", { skip: process.platform === "win32" && "the pretend Pythons are shell scripts" }, () => {
  let root;
  beforeEach(() => (root = mkdtempSync(path.join(os.tmpdir(), "ef-python-"))));
  afterEach(() => rmSync(root, { recursive: true }));

  /** A program that answers as Python 3.`minor`, and leaves a mark when it is run. */
  function python(name, minor) {
    const file = path.join(root, name);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, `#!/bin/sh\n: > "${file}.ran"\necho '["${file}", 3, ${minor}]'\n`, { mode: 0o755 });
    return file;
  }

  function find(folders, configured = "", platform = process.platform) {
    const searchPath = folders.map((folder) => (folder.startsWith(".") ? folder : path.join(root, folder))).join(path.delimiter);
    return findPython({ configured, searchPath, platform, workspaceFolders: [path.join(root, "project")], cwd: root, log() {} });
  }

  it("passes over an old Python for a newer one", async () => {
    python("bin/python3", 9);
    const recent = python("bin/python3.12", 12);
    assert.equal(await find(["bin"]), recent);
  });

  it("never runs one from the workspace or the current folder", async () => {
    const local = [python("project/bin/python3", 12), python("python3", 12)];
    symlinkSync(path.join(root, "project/bin"), path.join(root, "link"));
    await assert.rejects(find(["project/bin", "link", "."]), /found none on PATH.*ef\.pythonPath/);
    assert.deepEqual(local.filter((file) => existsSync(`${file}.ran`)), []);
  });

  it("prefers the setting, as a path or a name", async () => {
    python("bin/python3", 12);
    const chosen = python("bin/my python", 11);
    assert.equal(await find(["bin"], chosen), chosen);
    assert.equal(await find(["bin"], "my python"), chosen);
  });

  it("says what is wrong with the setting instead of using another", async () => {
    python("bin/python3", 12);
    await assert.rejects(find(["bin"], python("old/python3", 10)), /it is Python 3\.10/);
    await assert.rejects(find(["bin"], path.join(root, "missing")), /not found/);
    await assert.rejects(find(["bin"], "bin/python3"), /must be a full path/);
  });

  describe("on Windows", () => {
    // Expands variables once, as cmd does. The system refuses to run a batch file by itself, as Windows does.
    const CMD = String.raw`#!${process.execPath}
      const line = process.argv.at(-1).slice(1, -1).replace(/%(\w+)%/g, (_, name) => process.env[name] ?? "");
      const [, file, rest] = /^"([^"]+)" ([\w ./-]+)$/.exec(line);
      require("node:child_process").execFileSync("/bin/sh", [file, ...rest.split(" ")], { stdio: "inherit" });`;
    const { SystemRoot } = process.env;
    beforeEach(() => {
      mkdirSync(path.join(root, "System32"));
      writeFileSync(path.join(root, "System32/cmd.exe"), CMD, { mode: 0o755 });
      process.env.SystemRoot = root;
    });
    afterEach(() => (SystemRoot === undefined ? delete process.env.SystemRoot : (process.env.SystemRoot = SystemRoot)));

    function shim(name, target) {
      const file = path.join(root, name);
      mkdirSync(path.dirname(file), { recursive: true });
      writeFileSync(file, `echo 'Active code page: 1250'\n"${target}" "$@"\n`, { mode: 0o644 });
      return file;
    }

    it("finds the Python behind a batch shim, whatever its folder is called", async () => {
      const real = python("versions/python.exe", 12);
      shim("R&D 100%PATH% (x)/python.bat", real);
      shim("other/python3.cmd", real);
      assert.equal(await find(["R&D 100%PATH% (x)"], "", "win32"), real);
      assert.equal(await find(["other"], "", "win32"), real);
    });

    it("takes a shim from the setting, with or without its ending", async () => {
      const real = python("versions/python.exe", 12);
      const file = shim("shims/python.bat", real);
      for (const configured of [file, file.slice(0, -4), "python", "python.bat"]) assert.equal(await find(["shims"], configured, "win32"), real);
    });

    it("keeps the order of PATH, and passes over a shim that fails or is in the workspace", async () => {
      const [pinned, system] = [python("versions/python.exe", 12), python("system/python.exe", 13)];
      shim("shims/python.bat", pinned);
      shim("unset/python.bat", "false");
      shim("project/python.bat", pinned);
      assert.equal(await find(["shims", "system"], "", "win32"), pinned);
      assert.equal(await find(["unset", "project", "system"], "", "win32"), system);
    });
  });
});
