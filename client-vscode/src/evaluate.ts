// "Ef: Evaluate Selection": shows a result beside the selection for as long as it is true.
import * as vscode from "vscode";
import { abbreviate } from "./common/plainText";
import { isServed, selectedText } from "./documents";
import { withCancellableProgress } from "./notifications";
import { evaluateRequest, type Result, selectionTarget } from "./protocol";
import { resultLabel, resultMarkdown } from "./resultText";
import type { Server } from "./server";
import type { StrategyStatus } from "./status";

const COLOURS: Record<Result["status"], string> = {
  value: "textLink.foreground",
  error: "editorError.foreground",
  limit: "editorWarning.foreground",
};

interface Evaluation {
  cancellation: vscode.CancellationTokenSource;
  decoration?: vscode.DecorationOptions;
}

export class SelectionEvaluator implements vscode.Disposable {
  /** The latest evaluation in each document, by URI. */
  private readonly evaluations = new Map<string, Evaluation>();
  private readonly style = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.wordHighlightBackground"),
    after: { margin: "0 0.5ch 0 1ch", backgroundColor: new vscode.ThemeColor("editorInlayHint.background") },
  });
  private readonly files = vscode.workspace.createFileSystemWatcher("**/*.{ef,hs}");
  private readonly resources: vscode.Disposable;

  constructor(
    private readonly server: Server,
    status: StrategyStatus,
  ) {
    this.resources = vscode.Disposable.from(
      this.style,
      this.files,
      ...[this.files.onDidChange, this.files.onDidCreate, this.files.onDidDelete].map((event) => event((uri) => this.handleDiskChange(uri))),
      vscode.workspace.onDidChangeTextDocument((event) => this.handleEdit(event)),
      vscode.workspace.onDidCloseTextDocument((document) => this.discard(document.uri.toString())),
      status.onDidChangeStrategy((uri) => this.discard(uri)),
      vscode.window.onDidChangeVisibleTextEditors(() => this.render()),
    );
  }

  async evaluate(editor: vscode.TextEditor): Promise<void> {
    const { document, selection } = editor;
    const target = selectionTarget(editor);
    const evaluation: Evaluation = { cancellation: new vscode.CancellationTokenSource() };
    this.discard(target.textDocument.uri);
    this.evaluations.set(target.textDocument.uri, evaluation);

    const client = await this.server.ready();
    const title = `Evaluating ${abbreviate(selectedText(editor), 60)}`;
    const result = await withCancellableProgress(title, evaluation.cancellation, (token) =>
      client.sendRequest(evaluateRequest, target, token),
    );
    if (!result || evaluation.cancellation.token.isCancellationRequested) return;

    const evaluated = result.range ? client.protocol2CodeConverter.asRange(result.range) : selection;
    evaluation.decoration = {
      // With nothing to stand beside, the result would split the word at the cursor.
      range: evaluated.isEmpty ? document.lineAt(evaluated.start).range : evaluated,
      hoverMessage: new vscode.MarkdownString(resultMarkdown(result)),
      renderOptions: { after: { contentText: resultLabel(result), color: new vscode.ThemeColor(COLOURS[result.status]) } },
    };
    this.render();
  }

  dispose(): void {
    this.resources.dispose();
  }

  private handleEdit({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (!isServed(document) || contentChanges.length === 0) return;
    this.discard(document.uri.toString());
    this.discardResults();
  }

  /** An open file's text is the editor's, whatever is on the disk. */
  private handleDiskChange(changed: vscode.Uri): void {
    if (!vscode.workspace.textDocuments.some(({ uri }) => uri.toString() === changed.toString())) this.discardResults();
  }

  /** Any file may import one that has changed. Long runs are spared, but what is shown may no longer hold. */
  private discardResults(): void {
    for (const [uri, { decoration }] of this.evaluations) if (decoration) this.discard(uri);
  }

  private discard(uri: string): void {
    this.evaluations.get(uri)?.cancellation.cancel();
    if (this.evaluations.delete(uri)) this.render();
  }

  private render(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const decoration = this.evaluations.get(editor.document.uri.toString())?.decoration;
      editor.setDecorations(this.style, decoration ? [decoration] : []);
    }
  }
}
