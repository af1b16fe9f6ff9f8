// Compiles the extension and its web pages into dist/, with the licences of the libraries inside them.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { extensionRoot, outputRoot } from "./run.mjs";

const REPORT_PAGES = { comparison: "src/comparison/page/main.ts" };

const outdir = path.join(outputRoot, "dist");
const common = { absWorkingDir: extensionRoot, outdir, bundle: true, minify: true, metafile: true, logLevel: "warning" };

rmSync(outdir, { recursive: true, force: true });
const builds = await Promise.all([
  build({ ...common, entryPoints: { extension: "src/extension.ts" }, platform: "node", target: "node20", external: ["vscode"] }),
  // UTF-8 keeps the layout engine's embedded binary at half the size that escapes would give.
  build({ ...common, entryPoints: { trace: "src/webview/main.ts" }, format: "esm", target: "chrome122", charset: "utf8" }),
  // Copied into each exported trace, which may be opened in any browser.
  build({ ...common, entryPoints: { player: "src/webview/player.ts" }, format: "esm", target: "es2022" }),
  build({ ...common, entryPoints: REPORT_PAGES, format: "esm", target: "chrome122" }),
]);

const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
const libraries = new Set(inputs.map((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0]).filter(Boolean));
writeFileSync(path.join(outdir, "third-party-licences.txt"), [...libraries].sort().map(licenceOf).join("\n\n\n"));

function licenceOf(library) {
  const read = (file) => readFileSync(path.join(extensionRoot, library, file), "utf8");
  const { name, version, license, main } = JSON.parse(read("package.json"));
  const file = readdirSync(path.join(extensionRoot, library)).find((entry) => /^licen[cs]e/i.test(entry));
  // A library without a licence file gives its notice in a /*! comment */.
  const text = file ? read(file) : (/\/\*!([^]*?)\*\//.exec(read(main))?.[1] ?? "");
  return `${name} ${version} (${license})\n\n${text.trim()}`;
}
