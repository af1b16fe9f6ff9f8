// The traced expression's place in its document, kept up to date as the document changes.
import * as vscode from "vscode";
import type { Target } from "../protocol";
import { afterEdit, foundAgain, type Span } from "./span";
import type { Subject } from "./subject";

export class TrackedSelection implements Subject {
  readonly uri: vscode.Uri;
  private span: Span = { start: 0, end: 0 };
  private held = "";
  private readonly listener = vscode.workspace.onDidChangeTextDocument((event) => this.follow(event));

  constructor(
    private document: vscode.TextDocument,
    range: vscode.Range,
  ) {
    this.uri = document.uri;
    this.hold({ start: document.offsetAt(range.start), end: document.offsetAt(range.end) });
  }

  async target(): Promise<Target> {
    if (this.document.isClosed) {
      this.document = await vscode.workspace.openTextDocument(this.uri);
      this.hold(foundAgain(this.span, this.held, this.document.getText()) ?? this.span);
    }
    const positionAt = (offset: number) => {
      const { line, character } = this.document.positionAt(offset);
      return { line, character };
    };
    return {
      textDocument: { uri: this.uri.toString() },
      range: { start: positionAt(this.span.start), end: positionAt(this.span.end) },
    };
  }

  dispose(): void {
    this.listener.dispose();
  }

  private follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (document !== this.document) return;
    const { start, end } = this.span;
    const span = contentChanges.reduce(afterEdit, this.span);
    // A bare cursor stands for the query around it, and must not grow into a selection.
    if (start === end) span.end = span.start;
    const isSwallowed = contentChanges.some(
      ({ rangeOffset, rangeLength }) => rangeOffset <= start && rangeOffset + rangeLength >= end && rangeLength > end - start,
    );
    this.hold((isSwallowed && foundAgain(this.span, this.held, document.getText())) || span);
  }

  private hold(span: Span): void {
    this.span = span;
    this.held = this.document.getText().slice(span.start, span.end);
  }
}
