// The status bar item: the active file's strategy, and whether the server is working on it.
import * as vscode from "vscode";
import { inert } from "./common/plainText";
import { isServed } from "./documents";
import { type DocumentStatus, statusNotification } from "./protocol";
import type { Server } from "./server";
import { defaultStrategy } from "./settings";

export class StrategyStatus implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("ef.strategy", vscode.StatusBarAlignment.Right, 101);
  private readonly statuses = new Map<string, DocumentStatus>();
  private readonly strategyChanged = new vscode.EventEmitter<string>();
  private readonly resources: vscode.Disposable;

  /** Fires with the URI of a document whose strategy is no longer what it was. */
  readonly onDidChangeStrategy = this.strategyChanged.event;

  constructor(private readonly server: Server) {
    this.item.name = "Ef Strategy";
    this.resources = vscode.Disposable.from(
      this.item,
      this.strategyChanged,
      server.onNotification(statusNotification, (status) => this.record(status)),
      server.onDidChangeState((state) => {
        if (state === "stopped") this.statuses.clear();
        this.render();
      }),
      vscode.workspace.onDidCloseTextDocument((document) => this.statuses.delete(document.uri.toString())),
      // A change of language mode reopens the document without changing the editor.
      vscode.workspace.onDidOpenTextDocument(() => this.render()),
      vscode.window.onDidChangeActiveTextEditor(() => this.render()),
    );
    this.render();
  }

  /** What the server last said about the active document. */
  active(): DocumentStatus | undefined {
    const document = vscode.window.activeTextEditor?.document;
    return document && this.statuses.get(document.uri.toString());
  }

  dispose(): void {
    this.resources.dispose();
  }

  private record(status: DocumentStatus): void {
    const previous = this.statuses.get(status.uri);
    this.statuses.set(status.uri, status);
    if (previous && previous.strategy !== status.strategy) this.strategyChanged.fire(status.uri);
    this.render();
  }

  private render(): void {
    if (!isServed(vscode.window.activeTextEditor?.document)) return this.item.hide();
    const { state } = this.server;
    this.item.backgroundColor = state === "stopped" ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    if (state === "stopped") {
      this.show("$(error) Ef: stopped", "The Ef server is not running. Click to start it.", "ef.restartServer");
    } else if (state === "starting") {
      this.show("$(loading~spin) Ef: starting", "The Ef server is starting. Click to see its log.", "ef.showLog");
    } else {
      const { strategy = defaultStrategy(), source, pending = 0 } = this.active() ?? {};
      const origin = source === "pragma" ? "this file's pragma" : "the setting ef.strategy";
      const workload = pending > 0 ? `\nEvaluations still to finish: ${pending}` : "";
      this.show(
        `${pending > 0 ? "$(loading~spin)" : "$(type-hierarchy-sub)"} Ef: ${inert(strategy)}`,
        `Evaluation strategy, from ${origin}. Click to change it.${workload}`,
        "ef.pickStrategy",
      );
    }
  }

  private show(text: string, tooltip: string, command: string): void {
    Object.assign(this.item, { text, tooltip, command }).show();
  }
}
