// Finding and running other programs, for the build and test scripts.
import { spawnSync } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const extensionRoot = path.resolve(fileURLToPath(import.meta.url), "../..");
export const repositoryRoot = path.dirname(extensionRoot);
/** Where dist/, bundled/ and the package go. Builds that run at the same time each need their own. */
export const outputRoot = path.resolve(process.env.EF_BUILD_DIR || extensionRoot);
export const vsixPath = path.join(outputRoot, "ef.vsix");
export const python = process.env.PYTHON || (process.platform === "win32" ? "py" : "python3");

/** Runs a program to its end and returns what it printed; its output is shown only if it fails. */
export function run(program, args, options = {}) {
  // Windows starts .cmd files only through a shell, which needs the words quoted.
  const shell = /\.(cmd|bat)$/i.test(program);
  const quote = (word) => (shell ? `"${word}"` : word);
  const result = spawnSync(quote(program), args.map(quote), {
    encoding: "utf8",
    maxBuffer: 256 * 1024 * 1024,
    shell,
    ...options,
  });
  if (result.error || result.status !== 0) {
    const output = result.error?.message ?? `${result.stdout}${result.stderr}`;
    throw new Error(`${[program, ...args].join(" ")} failed:\n${output}`);
  }
  return result.stdout;
}

/** The full path of the first of `names` on PATH, or undefined. */
export function findOnPath(...names) {
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter(Boolean);
  const suffixes = process.platform === "win32" ? [".exe", ".cmd"] : [""];
  return names
    .flatMap((name) => folders.flatMap((folder) => suffixes.map((suffix) => path.join(folder, name + suffix))))
    .find(isExecutable);
}

function isExecutable(file) {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
