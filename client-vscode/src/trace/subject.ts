// What a trace is of: a selection, or an expression that the debugger is running.
import * as vscode from "vscode";
import type { TraceTarget } from "./requests";

export interface Subject extends vscode.Disposable {
  readonly uri: vscode.Uri;
  target(): Promise<TraceTarget>;
}

/** The argument of the command `ef.followInTrace`. */
export interface DebuggerStop {
  uri: string;
  expression: string;
  strategy: string;
  equation: number;
  /** Otherwise only a panel that already follows the debugger is moved. */
  reveal: boolean;
}

export class DebuggedExpression implements Subject {
  readonly uri: vscode.Uri;

  constructor(private readonly stop: DebuggerStop) {
    this.uri = vscode.Uri.parse(stop.uri);
  }

  isRunOf({ uri, expression, strategy }: DebuggerStop): boolean {
    return uri === this.stop.uri && expression === this.stop.expression && strategy === this.stop.strategy;
  }

  async target(): Promise<TraceTarget> {
    await vscode.workspace.openTextDocument(this.uri);
    const { expression, strategy } = this.stop;
    return { textDocument: { uri: this.uri.toString() }, expression, strategy };
  }

  dispose(): void {}
}
