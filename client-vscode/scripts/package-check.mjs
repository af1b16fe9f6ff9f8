// Checks what a package holds, since most of them cannot be run on the machine that builds them.
import { readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { targetsOfBinary } from "./binaries.mjs";
import { NATIVE_FILE, UNIVERSAL } from "./targets.mjs";

const WASMTIME_LIBRARY = /^extension\/bundled\/wasmtime\/[^/]+\/_(lib)?wasmtime\.\w+$/;
const WASMTIME_LICENCE = /^extension\/bundled\/wasmtime-[^/]+\/licenses\/LICENSE$/;

/** The contents of an unpacked package, by each file's path inside it. */
export function readPackage(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => statSync(path.join(folder, file)).isFile());
  return new Map(files.map((file) => [file.replaceAll(path.sep, "/"), readFileSync(path.join(folder, file))]));
}

/** All that is wrong with `files`, as the package for `target` built on `host`. */
export function faultsOf(files, target, host) {
  const faults = [];
  const marked = /TargetPlatform="([^"]*)"/.exec(files.get("extension.vsixmanifest"))?.[1] ?? UNIVERSAL;
  if (marked !== target) faults.push(`it is marked ${marked}`);

  for (const [file, bytes] of files) {
    const fits = targetsOfBinary(bytes);
    if (!fits && !NATIVE_FILE.test(file)) continue;
    if (!fits?.includes(target)) faults.push(`${file} is for ${fits?.join(" or ") ?? "an unknown platform"}`);
    else if (target !== host && !WASMTIME_LIBRARY.test(file)) faults.push(`${file} is compiled code from another build`);
  }

  const holds = (pattern) => [...files.keys()].some((file) => pattern.test(file));
  const notices = String(files.get("extension/dist/third-party-notices.txt"));
  if (target === UNIVERSAL) {
    if (holds(/^extension\/bundled\/wasmtime/)) faults.push("it holds a part of wasmtime, which would hide an installed one");
  } else {
    if (!holds(WASMTIME_LIBRARY)) faults.push("it lacks wasmtime's library");
    if (!holds(WASMTIME_LICENCE)) faults.push("it lacks wasmtime's licence");
    if (!/^wasmtime \S+ \(Python package\)$/m.test(notices)) faults.push("its notices leave out wasmtime");
  }
  return faults;
}
