// "Ef: Compare Strategies": runs the selection under the chosen strategies, and reports each as it ends.
import { randomUUID } from "node:crypto";
import type * as vscode from "vscode";
import { selectedText } from "../documents";
import { compareRequest, compareResultNotification, type Measurement, selectionTarget, strategiesRequest, type Target } from "../protocol";
import { ReportPanel } from "../report/reportPanel";
import type { Server } from "../server";
import { comparedStrategies, setComparedStrategies } from "../settings";
import { onDidChangeSource } from "../sourceChanges";
import type { StrategyStatus } from "../status";
import { type Choice, startingChoice } from "./choice";
import { pickChoice } from "./choicePicker";
import { type Comparison, type ComparisonAction, isComplete, refusal } from "./comparison";

/** One selection, and what is known of it. Its results are kept as the choice changes. */
interface Subject {
  target: Target;
  text: string;
  document: vscode.TextDocument;
  choice: Choice;
  results: Map<string, Measurement>;
  isOutdated: boolean;
}

export class Comparisons implements vscode.Disposable {
  private readonly panel: ReportPanel<Comparison, ComparisonAction>;
  private latest: Subject | undefined;
  private readonly changes = onDidChangeSource(() => this.latest && (this.latest.isOutdated = true));

  constructor(
    private readonly server: Server,
    private readonly status: StrategyStatus,
    extensionUri: vscode.Uri,
  ) {
    this.panel = new ReportPanel({ page: "comparison", title: "Compare" }, extensionUri);
  }

  async show(editor: vscode.TextEditor): Promise<void> {
    const [target, text, own] = [selectionTarget(editor), selectedText(editor), this.status.active()?.strategy];
    const client = await this.server.ready();
    const { strategies } = await client.sendRequest(strategiesRequest);
    const choice = startingChoice(strategies, comparedStrategies(), own);
    this.latest = { target, text, document: editor.document, choice, results: new Map(), isOutdated: false };
    await this.fillIn(this.latest);
  }

  dispose(): void {
    this.panel.dispose();
    this.changes.dispose();
  }

  /** Shows the chosen rows, and runs those that are not complete. */
  private async fillIn(subject: Subject, choice = subject.choice): Promise<void> {
    const { target, results } = subject;
    const content = (): Comparison => ({
      rows: choice.offered.filter(({ name }) => choice.names.has(name)).map((strategy) => ({ strategy, result: results.get(strategy.name) })),
      others: choice.offered.filter(({ name }) => !choice.names.has(name)),
    });
    const missing = content().rows.filter((row) => !isComplete(row));
    // Rows that were measured on different sources must not share a table.
    if (missing.length > 0 && (subject.isOutdated || subject.document.isClosed)) {
      throw new Error("The source has changed or been closed since this comparison. Compare again to add strategies.");
    }
    subject.choice = choice;
    const client = await this.server.ready();
    await this.panel.run(
      subject.text,
      async (cancellation, show) => {
        show({ content: content() });
        if (missing.length === 0) return;
        const record = (result: Measurement) => {
          results.set(result.strategy, result);
          subject.text = result.expression || subject.text;
          show({ subject: subject.text, content: content() });
        };
        const token = randomUUID();
        const arrivals = this.server.onNotification(compareResultNotification, (arrival) => arrival.token === token && record(arrival.result));
        try {
          const parameters = { ...target, strategies: missing.map(({ strategy }) => strategy.name), token, early: true };
          const answer = await client.sendRequest(compareRequest, parameters, cancellation);
          const problem = results.size === 0 ? refusal(answer.results) : undefined;
          if (problem) show({ problem, content: undefined });
          else answer.results.forEach(record);
        } finally {
          arrivals.dispose();
        }
      },
      (action) => this.change(subject, action),
    );
  }

  private async change(subject: Subject, action: ComparisonAction): Promise<void> {
    const names = action === "choose" ? await pickChoice(subject.choice) : [...subject.choice.names, ...action.add];
    if (!names) return;
    if (action === "choose") await setComparedStrategies(names);
    if (subject === this.latest) await this.fillIn(subject, { ...subject.choice, names: new Set(names) });
  }
}
