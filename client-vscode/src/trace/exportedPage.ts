// A recording and its player as one file that works offline.
import { createHash } from "node:crypto";
import { webPage } from "../webPage";
import type { Recording } from "./view/host";

/** Only this very script and style sheet may run in it, and it can load nothing. */
export function exportedPage(recording: Recording, style: string, script: string): string {
  const hash = (text: string) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  // Without `<`, no string in the data can end its element.
  const data = JSON.stringify(recording, withoutNeedlessDigits).replaceAll("<", "\\u003c");
  return webPage(
    `${recording.runs[0]?.trace.expression ?? ""} – graph trace`,
    `style-src ${hash(style)}; script-src ${hash(script)}`,
    `<style>${style}</style>`,
    `<script type="application/json" id="recording">${data}</script>\n<script type="module">${script}</script>`,
  );
}

/** Coordinates need no more. A run's own fractions, such as its speed-up, are left as they are. */
function withoutNeedlessDigits(key: string, value: unknown): unknown {
  const isCoordinate = ["x", "y", "width", "height"].includes(key) && typeof value === "number";
  return isCoordinate ? Math.round(value * 10) / 10 : value;
}
