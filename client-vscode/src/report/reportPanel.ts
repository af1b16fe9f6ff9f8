// A webview that draws one report from a state, which the extension replaces as work goes on.
import { randomBytes } from "node:crypto";
import * as vscode from "vscode";
import { reportingErrors } from "../notifications";
import { abbreviate, inert } from "../plainText";
import type { PageMessage } from "./page/messages";

const SUBJECT_LENGTH = 30;

export interface ReportKind {
  /** The page is dist/`page`.js and dist/`page`.css; see scripts/build.mjs. */
  page: string;
  title: string;
}

/** One run of a report. It is over once it is stopped, its panel closes or the next run begins. */
export interface ReportRun<State> {
  cancellation: vscode.CancellationToken;
  /** `subject` goes in the tab's title. Does nothing once the panel has closed or moved on. */
  show(subject: string, state: State): void;
}

/** Keeps at most one panel of its kind, which each run takes over. */
export class ReportPanel<State, Action = never> implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private run: vscode.CancellationTokenSource | undefined;
  private state: State | undefined;
  private act: ((action: Action) => unknown) | undefined;

  constructor(
    private readonly kind: ReportKind,
    private readonly extensionUri: vscode.Uri,
  ) {}

  /** Cancels the last run and brings the panel into view, leaving the focus in the editor. `act` serves the page's links. */
  begin(act?: (action: Action) => unknown): ReportRun<State> {
    this.endRun();
    this.act = act;
    const run = (this.run = new vscode.CancellationTokenSource());
    this.panel?.reveal(undefined, true);
    const panel = (this.panel ??= this.open());
    return {
      cancellation: run.token,
      show: (subject, state) => {
        if (this.run !== run) return;
        this.state = state;
        panel.title = `${this.kind.title}: ${inert(abbreviate(subject, SUBJECT_LENGTH))}`;
        void panel.webview.postMessage(state);
      },
    };
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private open(): vscode.WebviewPanel {
    const assets = vscode.Uri.joinPath(this.extensionUri, "dist");
    const panel = vscode.window.createWebviewPanel(
      `ef.${this.kind.page}`,
      this.kind.title,
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableForms: false, localResourceRoots: [assets] },
    );
    panel.webview.onDidReceiveMessage((message: PageMessage<Action>) => {
      if (message === "stop") this.run?.cancel();
      else if (message !== "ready") void reportingErrors(() => this.act?.(message.action));
      // A hidden page is thrown away, and asks again each time it is rebuilt.
      else if (this.state !== undefined) void panel.webview.postMessage(this.state);
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.endRun();
    });
    panel.webview.html = pageHtml(this.kind, panel.webview, assets);
    return panel;
  }

  private endRun(): void {
    const { run } = this;
    this.run = this.state = this.act = undefined;
    run?.cancel();
  }
}

/** The page holds nothing of the user's: the report arrives as messages. */
function pageHtml({ page, title }: ReportKind, webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomBytes(16).toString("base64");
  const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="${policy}">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="stylesheet" href="${asset(`${page}.css`)}">
  <title>${title}</title>
</head>
<body><script type="module" nonce="${nonce}" src="${asset(`${page}.js`)}"></script></body>
</html>`;
}
