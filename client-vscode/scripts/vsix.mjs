// Packs what the other scripts have built into ef.vsix.
import { cpSync, readFileSync } from "node:fs";
import path from "node:path";
import { createVSIX } from "@vscode/vsce";
import { writeNotices } from "./notices.mjs";
import { extensionRoot, outputRoot, vsixPath } from "./run.mjs";

const BUILT = ["dist", "bundled"];

if (outputRoot !== extensionRoot) {
  const { files } = JSON.parse(readFileSync(path.join(extensionRoot, "package.json"), "utf8"));
  for (const name of ["package.json", ...files.filter((file) => !BUILT.includes(file))]) {
    cpSync(path.join(extensionRoot, name), path.join(outputRoot, name), { recursive: true });
  }
}
writeNotices();
await createVSIX({ cwd: outputRoot, packagePath: vsixPath, dependencies: false, allowMissingRepository: true, skipLicense: true });
