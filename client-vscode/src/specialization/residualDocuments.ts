// "Ef: Specialize Selection": opens the residual program beside its source, read-only.
import * as vscode from "vscode";
import { abbreviate, inert } from "../common/plainText";
import { selectedText } from "../documents";
import { withCancellableProgress } from "../notifications";
import { selectionTarget, specializeRequest } from "../protocol";
import type { Server } from "../server";
import { residualName, residualText } from "./residualText";

const SCHEME = "ef-residual";
const GONE = '-- This residual program is no longer kept. Run "Ef: Specialize Selection" again.\n';

export class ResidualDocuments implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private readonly textChanged = new vscode.EventEmitter<vscode.Uri>();
  private underWay: vscode.CancellationTokenSource | undefined;
  private readonly resources = vscode.Disposable.from(
    this.textChanged,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: this.textChanged.event,
      provideTextDocumentContent: (uri) => this.texts.get(uri.toString()) ?? GONE,
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => this.texts.delete(uri.toString())),
  );

  constructor(private readonly server: Server) {}

  async show(editor: vscode.TextEditor): Promise<void> {
    const target = selectionTarget(editor);
    const title = `Specializing ${abbreviate(selectedText(editor), 60)}`;
    this.underWay?.cancel();
    const cancellation = (this.underWay = new vscode.CancellationTokenSource());
    const client = await this.server.ready();
    const residual = await withCancellableProgress(title, cancellation, (token) =>
      client.sendRequest(specializeRequest, target, token),
    );
    if (!residual || cancellation.token.isCancellationRequested) return;
    if (residual.status !== "value") throw new Error(`Cannot specialize this: ${residual.message}`);

    // Specializing the same text again, after an edit, updates the tab that is already open.
    const uri = vscode.Uri.from({
      scheme: SCHEME,
      path: `/${inert(residualName(residual.expression))}`,
      query: target.textDocument.uri,
    });
    this.texts.set(uri.toString(), residualText(residual));
    this.textChanged.fire(uri);
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true, preview: true });
  }

  dispose(): void {
    this.underWay?.cancel();
    this.resources.dispose();
  }
}
