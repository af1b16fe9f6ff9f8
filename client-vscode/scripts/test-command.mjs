import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import path from "node:path";
import { extensionRoot } from "./run.mjs";

/** The command that runs the files named on our own command line, or else all of test/`suite`. */
export function nodeTestCommand(suite) {
  // Listed here because Node 20 takes only folders, and later versions only patterns.
  const folder = path.join(extensionRoot, "test", suite);
  const all = readdirSync(folder).filter((name) => name.endsWith(".test.mjs"));
  const chosen = process.argv.slice(2);
  const files = chosen.length > 0 ? chosen : all.map((name) => path.join(folder, name));
  // Node would leave a core free, though these tests spend much of their time waiting.
  return [process.execPath, "--test", "--test-reporter=spec", `--test-concurrency=${availableParallelism()}`, ...files];
}
