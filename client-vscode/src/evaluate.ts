// "Ef: Evaluate Selection": shows a result beside the selection for as long as it is true.
import * as vscode from "vscode";
import { abbreviate } from "./common/plainText";
import { selectedText } from "./documents";
import { hideHint } from "./hiddenHints";
import { withCancellableProgress } from "./notifications";
import { evaluateRequest, type Result, selectionTarget } from "./protocol";
import { resultLabel, resultMarkdown } from "./resultText";
import type { Server } from "./server";
import { onDidChangeSource } from "./sourceChanges";
import type { StrategyStatus } from "./status";

const COLOURS: Record<Result["status"], string> = {
  value: "textLink.foreground",
  error: "editorError.foreground",
  limit: "editorWarning.foreground",
};

interface Evaluation {
  cancellation: vscode.CancellationTokenSource;
  decoration?: vscode.DecorationOptions;
  hiddenHint?: vscode.Disposable;
}

export class SelectionEvaluator implements vscode.Disposable {
  /** The latest evaluation in each document, by URI. */
  private readonly evaluations = new Map<string, Evaluation>();
  private readonly style = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.wordHighlightBackground"),
    after: { margin: "0 0.5ch 0 1ch", backgroundColor: new vscode.ThemeColor("editorInlayHint.background") },
  });
  private readonly resources: vscode.Disposable;

  constructor(
    private readonly server: Server,
    status: StrategyStatus,
  ) {
    this.resources = vscode.Disposable.from(
      this.style,
      onDidChangeSource((uri) => this.handleChange(uri)),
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
    const hint = result.hint && client.protocol2CodeConverter.asPosition(result.hint);
    // With nothing to stand beside, the result would split the word at the cursor.
    const range = evaluated.isEmpty ? document.lineAt(evaluated.start).range : evaluated;
    evaluation.hiddenHint = hint && hideHint(client, document, hint);
    evaluation.decoration = {
      // The result takes the place of a hint for the same value, whose hover is there already.
      range: hint ? range.with({ end: hint }) : range,
      hoverMessage: hint ? undefined : new vscode.MarkdownString(resultMarkdown(result)),
      renderOptions: { after: { contentText: resultLabel(result), color: new vscode.ThemeColor(COLOURS[result.status]) } },
    };
    this.render();
  }

  dispose(): void {
    this.resources.dispose();
  }

  /** Any file may import one that has changed. Other files' long runs are spared, but what is shown may no longer hold. */
  private handleChange(changed: string): void {
    for (const [uri, { decoration }] of this.evaluations) if (decoration || uri === changed) this.discard(uri);
  }

  private discard(uri: string): void {
    const evaluation = this.evaluations.get(uri);
    if (!evaluation) return;
    evaluation.cancellation.cancel();
    this.evaluations.delete(uri);
    evaluation.hiddenHint?.dispose();
    this.render();
  }

  private render(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const decoration = this.evaluations.get(editor.document.uri.toString())?.decoration;
      editor.setDecorations(this.style, decoration ? [decoration] : []);
    }
  }
}
