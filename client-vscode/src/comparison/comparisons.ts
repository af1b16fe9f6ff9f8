// "Ef: Compare Strategies": runs the selection under every strategy, and reports each as it ends.
import { randomUUID } from "node:crypto";
import type * as vscode from "vscode";
import { selectedText } from "../documents";
import { compareRequest, type Measurement, selectionTarget, strategiesRequest } from "../protocol";
import { ReportPanel } from "../report/reportPanel";
import type { Server } from "../server";
import type { StrategyStatus } from "../status";
import { withForm } from "../strategy/spelling";
import { refusal, type Row } from "./comparison";

export class Comparisons implements vscode.Disposable {
  private readonly panel: ReportPanel<Row[]>;

  constructor(
    private readonly server: Server,
    private readonly status: StrategyStatus,
    extensionUri: vscode.Uri,
  ) {
    this.panel = new ReportPanel({ page: "comparison", title: "Compare" }, extensionUri);
  }

  async show(editor: vscode.TextEditor): Promise<void> {
    const target = selectionTarget(editor);
    const subject = selectedText(editor);
    const client = await this.server.ready();
    const listed = await client.sendRequest(strategiesRequest);
    const strategies = withForm(listed.strategies, this.status.active()?.strategy ?? "");
    const rows = strategies.map((strategy): Row => ({ strategy }));
    await this.panel.run(subject, async (cancellation, show) => {
      const record = (result: Measurement) => {
        const row = rows.find(({ strategy }) => strategy.name === result.strategy);
        if (row) row.result = result;
        show({ subject: result.expression || subject });
      };
      const token = randomUUID();
      const arrivals = this.server.onDidReceiveCompareResult((arrival) => arrival.token === token && record(arrival.result));
      show({ content: rows });
      try {
        const parameters = { ...target, strategies: strategies.map(({ name }) => name), token };
        const { results } = await client.sendRequest(compareRequest, parameters, cancellation);
        const problem = refusal(results);
        if (problem) show({ problem, content: undefined });
        else results.forEach(record);
      } finally {
        arrivals.dispose();
      }
    });
  }

  dispose(): void {
    this.panel.dispose();
  }
}
