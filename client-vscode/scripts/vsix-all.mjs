// Packs packages/ef-TARGET.vsix for every target. Arguments choose targets.
import path from "node:path";
import { pack } from "./pack.mjs";
import { outputRoot } from "./run.mjs";
import { TARGETS } from "./targets.mjs";

const chosen = process.argv.slice(2);
const unknown = chosen.filter((target) => !TARGETS.includes(target));
if (unknown.length > 0) {
  console.error(`There is no target ${unknown.join(" or ")}. Choose from ${TARGETS.join(", ")}.`);
  process.exit(2);
}
for (const target of chosen.length > 0 ? chosen : TARGETS) {
  await pack(target, path.join(outputRoot, "packages", `ef-${target}.vsix`));
}
