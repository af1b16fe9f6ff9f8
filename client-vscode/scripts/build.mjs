// Compiles the extension and its web pages into dist/.
import { rmSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { recordLibraries } from "./notices.mjs";
import { extensionRoot, outputRoot } from "./run.mjs";

const REPORT_PAGES = {
  comparison: "src/comparison/page/main.ts",
  improvement: "src/improvement/page/main.ts",
  space: "src/space/page/main.ts",
};

const outdir = path.join(outputRoot, "dist");
const common = { absWorkingDir: extensionRoot, outdir, bundle: true, minify: true, metafile: true, logLevel: "warning" };

rmSync(outdir, { recursive: true, force: true });
// UTF-8 keeps the layout engine's embedded binary at half the size that escapes would give.
const webview = { ...common, format: "esm", target: "chrome122", charset: "utf8" };
const worker = await build({ ...webview, entryPoints: ["src/trace/page/layoutWorker.ts"], write: false });
const define = { LAYOUT_WORKER: JSON.stringify(worker.outputFiles[0].text) };
const builds = await Promise.all([
  build({ ...common, entryPoints: { extension: "src/extension.ts" }, platform: "node", target: "node20", external: ["vscode"] }),
  build({ ...webview, entryPoints: { trace: "src/trace/page/main.ts" }, define }),
  // Copied into each exported trace, which may be opened in any browser.
  build({ ...common, entryPoints: { player: "src/trace/page/player.ts" }, format: "esm", target: "es2022" }),
  build({ ...common, entryPoints: REPORT_PAGES, format: "esm", target: "chrome122" }),
]);
recordLibraries([worker, ...builds]);
