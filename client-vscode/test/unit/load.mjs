import path from "node:path";
import { build } from "esbuild";
import { extensionRoot } from "../../scripts/run.mjs";

/** Imports a TypeScript module from src/, which Node 20 cannot do by itself. */
export async function load(module) {
  const entryPoints = [path.join(extensionRoot, "src", module)];
  const { outputFiles } = await build({ entryPoints, bundle: true, write: false, format: "esm", platform: "node" });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`);
}
