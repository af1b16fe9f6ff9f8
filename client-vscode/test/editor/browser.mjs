import { existsSync } from "node:fs";
import { chromium } from "playwright-core";
import { findOnPath } from "../../scripts/run.mjs";

const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

export function findChromium() {
  return (
    process.env.EF_CHROMIUM ||
    findOnPath("chromium", "chromium-browser", "google-chrome", "google-chrome-stable") ||
    (existsSync(MAC_CHROME) ? MAC_CHROME : undefined)
  );
}

export function launchBrowser() {
  return chromium.launch({
    executablePath: findChromium(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}
