// The Python packages that `pip install --target` has put in a folder.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";

// Launchers and installation records, which name the building machine's folders and platform.
const INSTALLER_FILES = /^\.\.\/|\.dist-info\/(direct_url\.json|RECORD|INSTALLER|REQUESTED|WHEEL)$|\.pyc$/;

/** Each one's name, and the files that are worth shipping. */
export function distributions(folder) {
  return readdirSync(folder)
    .filter((entry) => entry.endsWith(".dist-info"))
    .map((entry) => ({
      name: entry.split("-")[0].toLowerCase(),
      files: readFileSync(path.join(folder, entry, "RECORD"), "utf8")
        .split(/\r?\n/)
        .map((line) => line.split(",")[0])
        .filter((file) => file && !INSTALLER_FILES.test(file)),
    }));
}

export function copyFiles(files, from, to) {
  for (const file of files) cpSync(path.join(from, file), path.join(to, file));
}
