// Runs the tests that drive a real VS Code. Arguments choose test files.
//
// To work beside another build, set EF_BUILD_DIR to a folder of your own, both for `npm run package` and here.
// After a change to the client alone, `npm run build && npm run vsix` reuses the bundled server.
import { spawnSync } from "node:child_process";
import { findChromium } from "../test/editor/browser.mjs";
import { ensureCodeServer } from "./code-server-install.mjs";
import { requireVsix } from "./code-server.mjs";
import { offline } from "./offline.mjs";
import { nodeTestCommand } from "./test-command.mjs";

if (findChromium()) {
  requireVsix();
  // Set-up needs the registry, so it comes before going offline.
  ensureCodeServer();
  const [program, ...args] = offline(nodeTestCommand("editor"));
  process.exitCode = spawnSync(program, args, { stdio: "inherit" }).status ?? 1;
} else {
  const required = process.env.EF_REQUIRE_EDITOR === "1";
  const rule = "!".repeat(78);
  console.error(`${rule}\n${required ? "FAILED" : "SKIPPED"}: the tests in a real VS Code did not run, as there is no Chromium.`);
  console.error(`Install Chromium or Chrome, or set EF_CHROMIUM to its full path.\n${rule}`);
  process.exitCode = required ? 1 : 0;
}
