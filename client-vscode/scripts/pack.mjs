// Makes one target's package from what the other scripts have built.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { createVSIX } from "@vscode/vsce";
import { copyFiles, distributions } from "./distributions.mjs";
import { writeNotices } from "./notices.mjs";
import { faultsOf, readPackage } from "./package-check.mjs";
import { extensionRoot, outputRoot, python, run } from "./run.mjs";
import { hostTarget, NATIVE_FILE, UNIVERSAL, WHEEL_PLATFORMS } from "./targets.mjs";

const BUILT = ["dist", "bundled"];
// Nothing needs these once it is installed, and they can name this machine's folders.
const BY_PRODUCTS = ["__pycache__", "libraries.json"];
const VSCE_OPTIONS = { dependencies: false, allowMissingRepository: true, skipLicense: true };

/** Writes `destination` only if the package passes its check. */
export async function pack(target, destination) {
  const host = hostTarget();
  const scratch = mkdtempSync(path.join(os.tmpdir(), "ef-pack-"));
  const [root, wheel, unpacked, packagePath] = ["root", "wheel", "unpacked", path.basename(destination)].map((name) => path.join(scratch, name));
  const bundled = path.join(root, "bundled");
  try {
    rmSync(destination, { force: true });
    copyExtension(root);
    if (target === UNIVERSAL || target !== host) {
      removeNativeCode(bundled);
      if (target !== UNIVERSAL) addWasmtime(bundled, WHEEL_PLATFORMS[target], wheel);
    }
    writeNotices(root);
    await createVSIX({ ...VSCE_OPTIONS, cwd: root, packagePath, target: target === UNIVERSAL ? undefined : target });

    run(python, ["-I", "-m", "zipfile", "--extract", packagePath, unpacked]);
    const faults = faultsOf(readPackage(unpacked), target, host);
    if (faults.length > 0) throw new Error(`The package for ${target} is wrong:\n${faults.join("\n")}`);
    mkdirSync(path.dirname(destination), { recursive: true });
    cpSync(packagePath, destination);
    console.log(`Checked the package for ${target}, and wrote it to ${destination}`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function copyExtension(root) {
  const { files } = JSON.parse(readFileSync(path.join(extensionRoot, "package.json"), "utf8"));
  const options = { recursive: true, filter: (file) => !BY_PRODUCTS.includes(path.basename(file)) };
  for (const name of ["package.json", ...files]) {
    cpSync(path.join(BUILT.includes(name) ? outputRoot : extensionRoot, name), path.join(root, name), options);
  }
}

/** The source of what mypyc compiled lies beside it, and is used instead. */
function removeNativeCode(bundled) {
  for (const file of readdirSync(bundled, { recursive: true })) {
    if (file.startsWith("wasmtime") || NATIVE_FILE.test(file)) rmSync(path.join(bundled, file), { recursive: true, force: true });
  }
}

function addWasmtime(bundled, platform, staging) {
  const options = ["--platform", platform, "--only-binary", ":all:", "--no-deps", "--no-compile", "--disable-pip-version-check"];
  run(python, ["-m", "pip", "install", "--target", staging, ...options, wasmtimeRequirement(bundled)]);
  for (const { files } of distributions(staging)) copyFiles(files, staging, bundled);
}

/** Ef's own, without its condition, which pip would test against this machine. */
function wasmtimeRequirement(bundled) {
  const ef = readdirSync(bundled).find((entry) => entry.startsWith("ef_language-"));
  return /^Requires-Dist: (wasmtime[^;\r\n]*)/m.exec(readFileSync(path.join(bundled, ef, "METADATA"), "utf8"))[1];
}
