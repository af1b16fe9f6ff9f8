// Fills bundled/ with the language server and the packages it imports, so that any bare Python can run it.
// Its native code is this machine's; pack.mjs changes that for other targets.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { copyFiles, distributions } from "./distributions.mjs";
import { outputRoot, python, repositoryRoot, run } from "./run.mjs";
import { NATIVE_FILE } from "./targets.mjs";

// Ef's other dependencies serve only its command line.
const SERVER_DEPENDENCIES = ["attrs", "cattrs", "lark", "lsprotocol", "platformdirs", "pygls", "typing_extensions", "watchdog"];

// A wheel that is already built spares compiling the evaluators again.
const source = process.env.EF_WHEEL || repositoryRoot;
const bundled = path.join(outputRoot, "bundled");
const staging = mkdtempSync(path.join(os.tmpdir(), "ef-bundle-"));

try {
  console.log(`Bundling the server with ${python}…`);
  installEf();
  rmSync(bundled, { recursive: true, force: true });
  for (const { name, files } of distributions(staging)) {
    if (name === "ef_language" || name === "wasmtime") copyFiles(files, staging, bundled);
    // These get by without their compiled code, as watchdog does without its macOS module.
    else if (SERVER_DEPENDENCIES.includes(name)) copyFiles(files.filter((file) => !NATIVE_FILE.test(file)), staging, bundled);
  }
  checkImports();
} finally {
  rmSync(staging, { recursive: true, force: true });
}

function installEf() {
  // By default setuptools builds in the repository, where modules that have since been deleted linger.
  const config = path.join(staging, "build.cfg");
  writeFileSync(config, `[build]\nbuild_base = ${path.join(staging, "build")}\n`);
  const options = ["--target", staging, "--no-compile", "--disable-pip-version-check"];
  run(python, ["-m", "pip", "install", ...options, source], { env: { ...process.env, DIST_EXTRA_CONFIG: config } });
}

/** Imports all of the server with no site-packages in sight, so that a missing dependency fails the build. */
function checkImports() {
  const script = `
import importlib, pkgutil, sys
sys.path.insert(0, sys.argv[1])
import efserver
for module in pkgutil.walk_packages(efserver.__path__, "efserver."):
    importlib.import_module(module.name)
`;
  run(python, ["-I", "-S", "-B", "-c", script, bundled]);
}
