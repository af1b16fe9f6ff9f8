// "Ef: Show Graph Trace": hosts the view in a webview and fetches frames for it.
import { randomBytes } from "node:crypto";
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { messageOf, withCancellableProgress } from "./notifications";
import { abbreviate, inert } from "./plainText";
import { type OpenTrace, selectionTarget, traceCloseRequest, traceFramesRequest, traceRequest } from "./protocol";
import type { Server } from "./server";
import type { ViewReply, ViewRequest } from "./webview/messages";

/** Keeps one trace on screen: a new one takes the place of the last. */
export class TracePanels implements vscode.Disposable {
  private current: vscode.WebviewPanel | undefined;

  constructor(
    private readonly server: Server,
    private readonly extensionUri: vscode.Uri,
  ) {}

  async show(editor: vscode.TextEditor): Promise<void> {
    const target = { ...selectionTarget(editor), count: 1 };
    const client = await this.server.ready();
    const trace = await withCancellableProgress("Opening the trace", new vscode.CancellationTokenSource(), (token) =>
      client.sendRequest(traceRequest, target, token),
    );
    if (!trace) return;

    const previous = this.current;
    const assets = vscode.Uri.joinPath(this.extensionUri, "dist");
    const panel = vscode.window.createWebviewPanel(
      "ef.trace",
      `Trace: ${inert(abbreviate(trace.expression, 30))}`,
      previous?.viewColumn ?? vscode.ViewColumn.Beside,
      { enableScripts: true, enableForms: false, localResourceRoots: [assets], retainContextWhenHidden: true },
    );
    this.current = panel;
    panel.onDidDispose(() => {
      if (this.current === panel) this.current = undefined;
    });
    serveFrames(panel, trace, client, this.server);
    panel.webview.html = page(panel.webview, assets);
    previous?.dispose();
  }

  dispose(): void {
    this.current?.dispose();
  }
}

/** Answers the view until the panel closes, and then frees the trace. */
function serveFrames(panel: vscode.WebviewPanel, trace: OpenTrace, client: LanguageClient, server: Server): void {
  const { webview } = panel;
  const closing = new vscode.CancellationTokenSource();
  // The next server numbers its traces afresh, so this id must never reach it.
  let lost = false;
  const stateListener = server.onDidChangeState(() => (lost = true));

  async function answer(request: ViewRequest): Promise<ViewReply["result"]> {
    if (request.method === "open") return trace;
    if (lost) throw new Error('The server has stopped since this trace was opened. Run "Ef: Show Graph Trace" again.');
    const { frames } = await client.sendRequest(traceFramesRequest, { ...request.query, id: trace.id }, closing.token);
    return frames[0];
  }

  webview.onDidReceiveMessage(async (request: ViewRequest) => {
    const reply: ViewReply = await answer(request).then(
      (result) => ({ id: request.id, result }),
      (error) => ({ id: request.id, error: messageOf(error) }),
    );
    if (!closing.token.isCancellationRequested) await webview.postMessage(reply);
  });
  panel.onDidDispose(() => {
    closing.cancel();
    stateListener.dispose();
    if (lost) return;
    client.sendRequest(traceCloseRequest, { id: trace.id }).catch((error) => client.warn(messageOf(error), undefined, false));
  });
}

/** The page holds nothing of the user's: the trace arrives as messages. */
function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomBytes(16).toString("base64");
  const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  // The layout engine is WebAssembly, carried inside the script.
  const policy = `default-src 'none'; base-uri 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}' 'wasm-unsafe-eval'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="stylesheet" href="${asset("trace.css")}">
  <title>Graph trace</title>
</head>
<body><script type="module" nonce="${nonce}" src="${asset("trace.js")}"></script></body>
</html>`;
}
