// Fills bundled/ with the language server and the packages it imports, so that any bare Python can run it.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { outputRoot, repositoryRoot, run } from "./run.mjs";

// Ef's other dependencies serve only its command line.
const SERVER_DEPENDENCIES = ["attrs", "cattrs", "lark", "lsprotocol", "pygls", "typing_extensions", "watchdog"];
// Launchers and installation records, which name folders on the building machine.
const INSTALLER_FILES = /^\.\.\/|\.dist-info\/(direct_url\.json|RECORD|INSTALLER|REQUESTED)$|\.pyc$/;

const python = process.env.PYTHON || "python3";
// A wheel that is already built spares compiling the evaluators again.
const source = process.env.EF_WHEEL || repositoryRoot;
const bundled = path.join(outputRoot, "bundled");
const staging = mkdtempSync(path.join(os.tmpdir(), "ef-bundle-"));

try {
  console.log(`Bundling the server with ${python}…`);
  installEf();
  rmSync(bundled, { recursive: true, force: true });
  for (const { name, files } of distributions(staging)) {
    const isEf = files.includes("efserver/__main__.py");
    if (!isEf && !SERVER_DEPENDENCIES.includes(name)) continue;
    // Compiled code fits one platform and Python. Ef falls back from its own; watchdog does without its macOS module.
    const wanted = files.filter((file) => !INSTALLER_FILES.test(file) && (isEf || !/\.(so|pyd)$/.test(file)));
    for (const file of wanted) cpSync(path.join(staging, file), path.join(bundled, file));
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

function distributions(folder) {
  return readdirSync(folder)
    .filter((entry) => entry.endsWith(".dist-info"))
    .map((entry) => ({
      name: entry.split("-")[0].toLowerCase(),
      files: readFileSync(path.join(folder, entry, "RECORD"), "utf8")
        .split(/\r?\n/)
        .filter(Boolean)
        .map((line) => line.split(",")[0]),
    }));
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
