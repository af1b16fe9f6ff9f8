// "Ef: Specialize Selection": opens the residual program beside its source, read-only.
import * as vscode from "vscode";
import { abbreviate, inert } from "../common/plainText";
import { selectedText } from "../documents";
import { withCancellableProgress } from "../notifications";
import { addResidualCommand, selectionTarget, specializeRequest } from "../protocol";
import type { Server } from "../server";
import { residualName, residualText } from "./residualText";

const SCHEME = "ef-residual";
const GONE = '-- This residual program is no longer kept. Run "Ef: Specialize Selection" again.\n';

export class ResidualDocuments implements vscode.Disposable {
  private readonly kept = new Map<string, { text: string; add: vscode.Command }>();
  private readonly textChanged = new vscode.EventEmitter<vscode.Uri>();
  private readonly lensesChanged = new vscode.EventEmitter<void>();
  private underWay: vscode.CancellationTokenSource | undefined;
  private readonly resources = vscode.Disposable.from(
    this.textChanged,
    this.lensesChanged,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: this.textChanged.event,
      provideTextDocumentContent: (uri) => this.kept.get(uri.toString())?.text ?? GONE,
    }),
    vscode.languages.registerCodeLensProvider(
      { scheme: SCHEME },
      { onDidChangeCodeLenses: this.lensesChanged.event, provideCodeLenses: (document) => this.lenses(document) },
    ),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => this.kept.delete(uri.toString())),
  );

  constructor(private readonly server: Server) {}

  async show(editor: vscode.TextEditor): Promise<void> {
    const target = selectionTarget(editor);
    const { version } = editor.document;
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
    // The version lets the server refuse once the range may mean something else.
    const add = { title: "Add to the file as a definition", command: addResidualCommand, arguments: [{ ...target, version }] };
    this.kept.set(uri.toString(), { text: residualText(residual), add });
    this.lensesChanged.fire();
    this.textChanged.fire(uri);
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true, preview: true });
  }

  private lenses(document: vscode.TextDocument): vscode.CodeLens[] {
    const kept = this.kept.get(document.uri.toString());
    if (!kept) return [];
    const { line } = document.positionAt(document.getText().indexOf("\n\n") + 2);
    return [new vscode.CodeLens(document.lineAt(line).range, kept.add)];
  }

  dispose(): void {
    this.underWay?.cancel();
    this.resources.dispose();
  }
}
