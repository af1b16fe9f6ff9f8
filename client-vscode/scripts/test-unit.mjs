// Runs the tests that need no editor. Arguments choose test files.
import { spawnSync } from "node:child_process";
import { nodeTestCommand } from "./test-command.mjs";

const [program, ...args] = nodeTestCommand("unit");
process.exitCode = spawnSync(program, args, { stdio: "inherit" }).status ?? 1;
