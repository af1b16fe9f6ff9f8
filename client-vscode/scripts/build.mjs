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
const builds = await Promise.all([
  build({ ...common, entryPoints: { extension: "src/extension.ts" }, platform: "node", target: "node20", external: ["vscode"] }),
  // UTF-8 keeps the layout engine's embedded binary at half the size that escapes would give.
  build({ ...common, entryPoints: { trace: "src/trace/page/main.ts" }, format: "esm", target: "chrome122", charset: "utf8" }),
  // Copied into each exported trace, which may be opened in any browser.
  build({ ...common, entryPoints: { player: "src/trace/page/player.ts" }, format: "esm", target: "es2022" }),
  build({ ...common, entryPoints: REPORT_PAGES, format: "esm", target: "chrome122" }),
]);
recordLibraries(builds);
