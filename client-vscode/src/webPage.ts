// The shell of every page that the extension makes. Each can load only what its policy names.
import { randomBytes } from "node:crypto";
import type { Uri, Webview } from "vscode";

const NOTHING_ELSE = "default-src 'none'; base-uri 'none'; form-action 'none'";

export function webPage(title: string, policy: string, head: string, body: string): string {
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${NOTHING_ELSE}; ${policy}">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${title.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)}</title>
  ${head}
</head>
<body>${body}</body>
</html>
`;
}

/** Runs `name`.js and `name`.css from `assets`. It holds nothing of the user's, which all arrives as messages. */
export function webviewPage(webview: Webview, assets: Uri, name: string, title: string, scriptPermission = ""): string {
  const nonce = randomBytes(16).toString("base64");
  const asset = (kind: string) => webview.asWebviewUri(assets.with({ path: `${assets.path}/${name}.${kind}` })).toString();
  return webPage(
    title,
    `style-src ${webview.cspSource}; script-src 'nonce-${nonce}' ${scriptPermission}`,
    `<link rel="stylesheet" href="${asset("css")}">`,
    `<script type="module" nonce="${nonce}" src="${asset("js")}"></script>`,
  );
}
