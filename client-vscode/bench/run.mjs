// Runs the benchmark on the package that `npm run package` built. Only the table's rows go to standard output.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { ensureCodeServer } from "../scripts/code-server-install.mjs";
import { requireVsix } from "../scripts/code-server.mjs";
import { offline } from "../scripts/offline.mjs";
import { extensionRoot } from "../scripts/run.mjs";
import { findChromium } from "../test/editor/browser.mjs";

if (!findChromium())
  throw new Error("The benchmark needs Chromium or Chrome. Install one, or set EF_CHROMIUM to its full path.");
requireVsix();
ensureCodeServer();
const [program, ...args] = offline([process.execPath, path.join(extensionRoot, "bench/trace.mjs")]);
process.exitCode = spawnSync(program, args, { stdio: "inherit" }).status ?? 1;
