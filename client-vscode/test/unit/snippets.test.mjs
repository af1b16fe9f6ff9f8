// The snippets that the server offers are tested in tests/server/test_snippets.py.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { it } from "node:test";
import { ef, efJson } from "./ef.mjs";

const snippets = Object.values(JSON.parse(readFileSync(new URL("../../snippets/ef.json", import.meta.url), "utf8")));
const NEEDS_HASKELL = ["main"];

/** The text that is left if every placeholder is accepted as it is. */
function expanded(prefix) {
  const body = snippets.find((each) => each.prefix === prefix).body.join("\n");
  const defaults = new Map([...body.matchAll(/\$\{(\d):([^}]*)\}/g)].map(([, stop, text]) => [stop, text]));
  const fill = (text) => text.replace(/\$(\d)|\$\{(\d)[^}]*\}/g, (_, bare, braced) => fill(defaults.get(bare ?? braced) ?? ""));
  return fill(body).replaceAll("\t", "  ");
}

it("every snippet expands to Ef that has no error, in both modes", (test) => {
  const folder = mkdtempSync(path.join(os.tmpdir(), "ef-snippets-"));
  test.after(() => rmSync(folder, { recursive: true }));
  const files = snippets.flatMap(({ prefix }) =>
    (NEEDS_HASKELL.includes(prefix) ? [".hs"] : [".ef", ".hs"]).map((ending) => {
      writeFileSync(path.join(folder, prefix + ending), expanded(prefix));
      return path.join(folder, prefix + ending);
    }),
  );
  const { status, stdout, stderr } = ef(["check", ...files]);
  assert.equal(status, 0, stdout + stderr);
  // Only the induction's holes, which are for the user to fill, get a warning.
  assert.deepEqual([...new Set((stdout + stderr).match(/\w+\.(ef|hs)(?=:)/g))], ["induction.ef", "induction.hs"], stdout + stderr);
});

it("the snippets for main and a check do what they say", () => {
  assert.deepEqual(efJson(["run", "-", "--haskell"], expanded("main")).map(({ value }) => value), ["Hello\n"]);
  assert.deepEqual(efJson(["test", "-"], expanded("check")).map(({ passed }) => passed), [true]);
});
