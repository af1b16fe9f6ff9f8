// "Ef: Show Graph Trace": hosts the view in a webview and passes its requests to a session.
import { setTimeout as sleep } from "node:timers/promises";
import * as vscode from "vscode";
import { abbreviate, inert } from "../common/plainText";
import { messageOf, withCancellableProgress } from "../notifications";
import type { Server } from "../server";
import { webviewPage } from "../webPage";
import type { ExtensionMessage, Services, ViewRequest } from "./page/messages";
import { TraceSession } from "./traceSession";

// A selection that cannot be traced is refused within this time, before a panel can flash up.
const REFUSAL_MS = 40;

/** Keeps one trace on screen: a new one takes the place of the last. */
export class TracePanels implements vscode.Disposable {
  private readonly assets: vscode.Uri;
  private panel: vscode.WebviewPanel | undefined;
  private session: TraceSession | undefined;

  constructor(
    private readonly server: Server,
    extensionUri: vscode.Uri,
  ) {
    this.assets = vscode.Uri.joinPath(extensionUri, "dist");
  }

  async show(editor: vscode.TextEditor): Promise<void> {
    const session = new TraceSession(editor, this.server, this.assets);
    const opening = withCancellableProgress("Opening the trace", new vscode.CancellationTokenSource(), (token) =>
      session.first(token),
    );
    let title: string | undefined;
    try {
      // A new webview loads while the server works.
      await Promise.race([opening, sleep(REFUSAL_MS)]);
      if (!this.panel) this.adopt(session);
      title = (await opening)?.trace.expression;
    } finally {
      if (title === undefined) (this.session === session ? this.panel : session)?.dispose();
    }
    if (title === undefined) return;
    if (this.session !== session && this.panel) this.adopt(session);
    if (this.panel) this.panel.title = `Trace: ${inert(abbreviate(title, 30))}`;
    else session.dispose();
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private adopt(session: TraceSession): void {
    this.session?.dispose();
    this.session = session;
    session.onOutdated((message) => this.post({ type: "outdated", message }));
    this.post({ type: "replaced" });
    this.panel?.reveal();
    this.panel ??= this.createPanel();
  }

  private createPanel(): vscode.WebviewPanel {
    const options = {
      enableScripts: true,
      enableForms: false,
      localResourceRoots: [this.assets],
      retainContextWhenHidden: true,
    };
    const panel = vscode.window.createWebviewPanel("ef.trace", "Trace", vscode.ViewColumn.Beside, options);
    const { webview } = panel;
    // The layout engine is WebAssembly, carried inside the script.
    webview.html = webviewPage(webview, this.assets, "trace", "Graph trace", "'wasm-unsafe-eval'");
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
