// A webview that draws one report, which the extension replaces as work goes on.
import * as vscode from "vscode";
import { abbreviate, inert } from "../common/plainText";
import { messageOf, reportingErrors } from "../notifications";
import { webviewPage } from "../webPage";
import type { PageMessage, Report } from "./page/messages";

const SUBJECT_LENGTH = 30;

export interface ReportKind {
  /** The page is dist/`page`.js and dist/`page`.css; see scripts/build.mjs. */
  page: string;
  title: string;
}

/** Does a report's work. It may `show` what it has so far, and is cancelled by Stop, by closing the panel or by the next run. */
type Work<Content> = (cancellation: vscode.CancellationToken, show: (change: Partial<Report<Content>>) => void) => Promise<void>;

/** Keeps at most one panel of its kind, which each run takes over. */
export class ReportPanel<Content, Action = never> implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private latest: vscode.CancellationTokenSource | undefined;
  private report: Report<Content> | undefined;
  private act: ((action: Action) => unknown) | undefined;

  constructor(
    private readonly kind: ReportKind,
    private readonly extensionUri: vscode.Uri,
  ) {}

  /** Brings the panel into view, leaving the focus in the editor. `act` serves the page's links. */
  async run(subject: string, work: Work<Content>, act?: (action: Action) => unknown): Promise<void> {
    this.endRun();
    this.act = act;
    const run = (this.latest = new vscode.CancellationTokenSource());
    this.panel?.reveal(undefined, true);
    const panel = (this.panel ??= this.open());
    const show = (change: Partial<Report<Content>>) => {
      if (this.latest !== run) return;
      this.report = { subject, running: true, ...this.report, ...change };
      panel.title = `${this.kind.title}: ${inert(abbreviate(this.report.subject, SUBJECT_LENGTH))}`;
      void panel.webview.postMessage(this.report);
    };
    show({});
    try {
      await work(run.token, show);
      show({ running: false });
    } catch (error) {
      show({ running: false, problem: run.token.isCancellationRequested ? undefined : messageOf(error) });
    }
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
      if (message === "stop") this.latest?.cancel();
      else if (message !== "ready") void reportingErrors(() => this.act?.(message.action));
      // A hidden page is thrown away, and asks again each time it is rebuilt.
      else if (this.report) void panel.webview.postMessage(this.report);
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.endRun();
    });
    panel.webview.html = webviewPage(panel.webview, assets, this.kind.page, this.kind.title);
    return panel;
  }

  private endRun(): void {
    const { latest } = this;
    this.latest = this.report = this.act = undefined;
    latest?.cancel();
  }
}
