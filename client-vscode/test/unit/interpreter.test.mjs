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

  function find(folders, configured = "") {
    const searchPath = folders.map((folder) => (folder.startsWith(".") ? folder : path.join(root, folder))).join(path.delimiter);
    return findPython({ configured, searchPath, workspaceFolders: [path.join(root, "project")], cwd: root, log() {} });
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
});
