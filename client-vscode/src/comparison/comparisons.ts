// "Ef: Compare Strategies": runs the selection under every strategy, and reports each as it ends.
import { randomUUID } from "node:crypto";
import type * as vscode from "vscode";
import { selectedText } from "../documents";
import { messageOf } from "../notifications";
import { compareRequest, type Measurement, selectionTarget, strategiesRequest } from "../protocol";
import { ReportPanel } from "../report/reportPanel";
import type { Server } from "../server";
import type { StrategyStatus } from "../status";
import { withForm } from "../strategy/spelling";
import { type Comparison, refusal } from "./comparison";

export class Comparisons implements vscode.Disposable {
  private readonly panel: ReportPanel<Comparison>;

  constructor(
    private readonly server: Server,
    private readonly status: StrategyStatus,
    extensionUri: vscode.Uri,
  ) {
    this.panel = new ReportPanel({ page: "comparison", title: "Compare" }, extensionUri);
  }

  async show(editor: vscode.TextEditor): Promise<void> {
    const target = selectionTarget(editor);
    const comparison: Comparison = { expression: selectedText(editor), rows: [], running: true };
    const client = await this.server.ready();
    const listed = await client.sendRequest(strategiesRequest);
    const strategies = withForm(listed.strategies, this.status.active()?.strategy ?? "");
    comparison.rows = strategies.map((strategy) => ({ strategy }));

    const run = this.panel.begin();
    const publish = () => run.show(comparison.expression, comparison);
    const record = (result: Measurement) => {
      const row = comparison.rows.find(({ strategy }) => strategy.name === result.strategy);
      if (row) row.result = result;
      comparison.expression = result.expression || comparison.expression;
    };
    const token = randomUUID();
    const arrivals = this.server.onDidReceiveCompareResult((arrival) => {
      if (arrival.token !== token) return;
      record(arrival.result);
      publish();
    });
    publish();
    try {
      const parameters = { ...target, strategies: strategies.map(({ name }) => name), token };
      const { results } = await client.sendRequest(compareRequest, parameters, run.cancellation);
      comparison.problem = refusal(results);
      if (comparison.problem) comparison.rows = [];
      results.forEach(record);
    } catch (error) {
      if (!run.cancellation.isCancellationRequested) comparison.problem = `The comparison did not finish: ${messageOf(error)}`;
    } finally {
      arrivals.dispose();
      comparison.running = false;
      publish();
    }
  }

  dispose(): void {
    this.panel.dispose();
  }
}
