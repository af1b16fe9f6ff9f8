// Packs ef.vsix, the package for this machine.
import { pack } from "./pack.mjs";
import { vsixPath } from "./run.mjs";
import { hostTarget } from "./targets.mjs";

await pack(hostTarget(), vsixPath);
