// Draws media/icon.png from its SVG source, since an extension's icon must be a bitmap.
import { readFileSync } from "node:fs";
import path from "node:path";
import { launchBrowser } from "../test/editor/browser.mjs";
import { extensionRoot } from "./run.mjs";

const icon = path.join(extensionRoot, "media/icon");
const browser = await launchBrowser();
const page = await browser.newPage();
await page.setContent(readFileSync(`${icon}.svg`, "utf8"));
await page.locator("svg").screenshot({ path: `${icon}.png`, omitBackground: true });
await browser.close();
