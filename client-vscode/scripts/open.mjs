// Opens the samples with the built extension: in desktop VS Code if there is one, otherwise in a browser.
import { randomBytes } from "node:crypto";
import path from "node:path";
import { requireVsix, startCodeServer } from "./code-server.mjs";
import { findOnPath, repositoryRoot, run, vsixPath } from "./run.mjs";

const samples = path.join(repositoryRoot, "samples");

function openOnDesktop(code) {
  requireVsix();
  run(code, ["--install-extension", vsixPath, "--force"]);
  run(code, ["--new-window", samples]);
  console.log("Installed the Ef extension in VS Code and opened the samples.");
}

async function openInBrowser() {
  const password = randomBytes(12).toString("hex");
  const editor = await startCodeServer({ folder: samples, password });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, editor.stop);
  console.log(`\nOpen this address in a browser on this machine. Ctrl-C stops the editor.\n`);
  console.log(`  Address:  ${editor.url}\n  Password: ${password}\n`);
  await editor.exited;
}

try {
  const code = findOnPath("code");
  if (code) openOnDesktop(code);
  else await openInBrowser();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
