import { spawnSync } from "node:child_process";
import path from "node:path";
import { repositoryRoot } from "../../scripts/run.mjs";

const EF = path.join(repositoryRoot, ".venv", process.platform === "win32" ? "Scripts" : "bin", "ef");

/** Runs the real `ef`, which `make test-editor` installs in .venv. */
export function ef(words, input = "") {
  const { status, stdout, stderr, error } = spawnSync(EF, words, { input, encoding: "utf8" });
  if (error) throw error;
  return { status, stdout, stderr };
}

export function efJson(words, input) {
  return ef([...words, "--json"], input).stdout.split("\n").filter(Boolean).map((line) => JSON.parse(line));
}
