// Shows the server's progress as a notification. The client library would use the status bar, which hides Cancel.
import * as vscode from "vscode";
import type { ProgressToken, WorkDoneProgressBegin, WorkDoneProgressEnd, WorkDoneProgressReport } from "vscode-languageclient/node";
import { inert } from "./common/plainText";

type Update = WorkDoneProgressBegin | WorkDoneProgressReport | WorkDoneProgressEnd;

export class ServerProgress {
  private readonly shown = new Map<ProgressToken, { say(message: string): void; end(): void }>();

  constructor(private readonly cancel: (token: ProgressToken) => void) {}

  update(token: ProgressToken, update: Update): void {
    if (update.kind === "begin") this.begin(token, update);
    else if (update.kind === "report") this.shown.get(token)?.say(update.message ?? "");
    else this.end(token);
  }

  /** For a server that has stopped, and so will never end them itself. */
  endAll(): void {
    for (const token of this.shown.keys()) this.end(token);
  }

  private begin(token: ProgressToken, { title, cancellable }: WorkDoneProgressBegin): void {
    const options = { location: vscode.ProgressLocation.Notification, title: inert(title), cancellable };
    void vscode.window.withProgress(options, (progress, cancellation) => {
      cancellation.onCancellationRequested(() => this.cancel(token));
      return new Promise<void>((end) => this.shown.set(token, { say: (message) => progress.report({ message: inert(message) }), end }));
    });
  }

  private end(token: ProgressToken): void {
    this.shown.get(token)?.end();
    this.shown.delete(token);
  }
}
