// The two pages that hold the view: the webview's, and the one that is exported.
import { createHash, randomBytes } from "node:crypto";
import type { Recording } from "./view/host";

const NOTHING_ELSE = "default-src 'none'; base-uri 'none'; form-action 'none'";

/** Holds nothing of the user's: the trace arrives as messages. */
export function webviewPage(styleSource: string, styleUrl: string, scriptUrl: string): string {
  const nonce = randomBytes(16).toString("base64");
  // The layout engine is WebAssembly, carried inside the script.
  const policy = `style-src ${styleSource}; script-src 'nonce-${nonce}' 'wasm-unsafe-eval'`;
  const script = `<script type="module" nonce="${nonce}" src="${scriptUrl}"></script>`;
  return page("Graph trace", policy, `<link rel="stylesheet" href="${styleUrl}">`, script);
}

/** Only this very script and style sheet may run in it, and it can load nothing. */
export function exportedPage(recording: Recording, style: string, script: string): string {
  const hash = (text: string) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  // Without `<`, no string in the data can end its element.
  const data = JSON.stringify(recording, withoutNeedlessDigits).replaceAll("<", "\\u003c");
  const title = (recording.runs[0]?.trace.expression ?? "").replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  const body = `<script type="application/json" id="recording">${data}</script>\n<script type="module">${script}</script>`;
  return page(
    `${title} – graph trace`,
    `style-src ${hash(style)}; script-src ${hash(script)}`,
    `<style>${style}</style>`,
    body,
  );
}

function withoutNeedlessDigits(_key: string, value: unknown): unknown {
  return typeof value === "number" && !Number.isInteger(value) ? Math.round(value * 10) / 10 : value;
}

function page(title: string, policy: string, head: string, body: string): string {
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${NOTHING_ELSE}; ${policy}">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${title}</title>
  ${head}
</head>
<body>${body}</body>
</html>
`;
}
