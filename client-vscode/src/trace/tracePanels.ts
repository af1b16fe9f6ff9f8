// "Ef: Show Graph Trace": hosts the view in a webview and passes its requests to a session.
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { abbreviate, inert } from "../common/plainText";
import { messageOf, reportingErrors, withCancellableProgress } from "../notifications";
import type { Server } from "../server";
import { webviewPage } from "../webPage";
import { rangeToTrace } from "./callers";
import type { ExtensionMessage, Services, ViewRequest } from "./page/messages";
import { DebuggedExpression, type DebuggerStop } from "./subject";
import { TraceSession } from "./traceSession";
import { TrackedSelection } from "./trackedSelection";

/** Whether the panel takes the focus, only comes to the front, or is left where it is. */
type Entrance = "focus" | "reveal" | "leave";

// A selection that cannot be traced is refused within this time, before a panel can flash up.
const REFUSAL_MS = 40;

/** Keeps one trace on screen: a new one takes the place of the last. */
export class TracePanels implements vscode.Disposable {
  private readonly assets: vscode.Uri;
  private panel: vscode.WebviewPanel | undefined;
  private session: TraceSession | undefined;
  private following = Promise.resolve();
  private readonly followCommand = vscode.commands.registerCommand("ef.followInTrace", (stop: DebuggerStop) => this.follow(stop));

  constructor(
    private readonly server: Server,
    extensionUri: vscode.Uri,
  ) {
    this.assets = vscode.Uri.joinPath(extensionUri, "dist");
  }

  async show(editor: vscode.TextEditor): Promise<void> {
    const range = await rangeToTrace(editor, this.server);
    if (!range) return;
    const subject = new TrackedSelection(editor.document, range);
    await this.open(new TraceSession(subject, editor.viewColumn, this.server, this.assets), "focus");
  }

  dispose(): void {
    this.followCommand.dispose();
    this.panel?.dispose();
  }

  /** Stops are followed in turn, so that one that comes while the panel opens finds it open. */
  private follow(stop: DebuggerStop): Promise<void> {
    return (this.following = this.following.then(() => reportingErrors(() => this.showStop(stop))));
  }

  private async showStop(stop: DebuggerStop): Promise<void> {
    const { session, panel } = this;
    const followed = session?.subject instanceof DebuggedExpression ? session.subject : undefined;
    if (!followed && !stop.reveal) return;
    // After an edit the debugger still runs the old text, so the old trace is kept until it is asked for anew.
    if (session && followed?.isRunOf(stop) && !(session.isStale && stop.reveal)) {
      session.debuggerAt = stop.equation;
      this.post({ type: "follow", equation: stop.equation });
      if (stop.reveal) panel?.reveal(undefined, true);
      return;
    }
    const subject = new DebuggedExpression(stop);
    const source = vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === subject.uri.toString());
    const next = new TraceSession(subject, source?.viewColumn ?? vscode.ViewColumn.One, this.server, this.assets);
    next.debuggerAt = stop.equation;
    await this.open(next, stop.reveal ? "reveal" : "leave");
  }

  private async open(session: TraceSession, entrance: Entrance): Promise<void> {
    const opening = withCancellableProgress("Opening the trace", new vscode.CancellationTokenSource(), (token) =>
      session.first(token),
    );
    let title: string | undefined;
    try {
      // A new webview loads while the server works.
      await Promise.race([opening, sleep(REFUSAL_MS)]);
      if (!this.panel) this.adopt(session, entrance);
      title = (await opening)?.trace.expression;
    } finally {
      if (title === undefined) (this.session === session ? this.panel : session)?.dispose();
    }
    if (title === undefined) return;
    if (this.session !== session && this.panel) this.adopt(session, entrance);
    if (this.panel) this.panel.title = `Trace: ${inert(abbreviate(title, 30))}`;
    else session.dispose();
  }

  private adopt(session: TraceSession, entrance: Entrance): void {
    this.session?.dispose();
    this.session = session;
    session.onOutdated((message) => this.post({ type: "outdated", message }));
    this.post({ type: "replaced" });
    const preserveFocus = entrance !== "focus";
    if (entrance !== "leave") this.panel?.reveal(undefined, preserveFocus);
    this.panel ??= this.createPanel(preserveFocus);
  }

  private createPanel(preserveFocus: boolean): vscode.WebviewPanel {
    const options = {
      enableScripts: true,
      enableForms: false,
      localResourceRoots: [this.assets],
      retainContextWhenHidden: true,
    };
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus };
    const panel = vscode.window.createWebviewPanel("ef.trace", "Trace", place, options);
    const { webview } = panel;
    // The layout engine is WebAssembly in a worker, carried inside the script.
    webview.html = webviewPage(webview, this.assets, "trace", "Graph trace", "'wasm-unsafe-eval'; worker-src blob:");
    webview.onDidReceiveMessage(async (request: ViewRequest) => {
      const outcome = await this.answer(request).then(
        (result) => ({ result }),
        (error) => ({ error: messageOf(error) }),
      );
      if (this.panel === panel) this.post({ type: "reply", id: request.id, ...outcome });
    });
    panel.onDidDispose(() => {
      this.session?.dispose();
      this.panel = this.session = undefined;
    });
    return panel;
  }

  private async answer({ method, args }: ViewRequest): Promise<unknown> {
    const services: Services | undefined = this.session;
    return await (services?.[method] as ((...args: unknown[]) => unknown) | undefined)?.apply(services, args);
  }

  private post(message: ExtensionMessage): void {
    void this.panel?.webview.postMessage(message);
  }
}
