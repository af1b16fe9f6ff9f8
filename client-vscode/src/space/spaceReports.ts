// "Ef: Explain Space": what fills the heap while the selection runs, and why.
import type * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";
import { selectedText, selectLocation } from "../documents";
import { messageOf } from "../notifications";
import { selectionTarget, spaceRequest } from "../protocol";
import { ReportPanel } from "../report/reportPanel";
import type { Server } from "../server";
import type { SpaceReport } from "./spaceReport";

export class SpaceReports implements vscode.Disposable {
  private readonly panel: ReportPanel<SpaceReport, Location>;

  constructor(
    private readonly server: Server,
    extensionUri: vscode.Uri,
  ) {
    this.panel = new ReportPanel({ page: "space", title: "Space" }, extensionUri);
  }

  async show(editor: vscode.TextEditor): Promise<void> {
    const { viewColumn } = editor;
    const target = selectionTarget(editor);
    const report: SpaceReport = { expression: selectedText(editor), running: true };
    const client = await this.server.ready();
    const run = this.panel.begin((location) => selectLocation(location, viewColumn));
    run.show(report.expression, report);
    try {
      const result = (report.result = await client.sendRequest(spaceRequest, target, run.cancellation));
      report.expression = result.expression || report.expression;
      if (!result.space) report.problem = result.message ?? undefined;
    } catch (error) {
      if (!run.cancellation.isCancellationRequested) report.problem = messageOf(error);
    }
    run.show(report.expression, { ...report, running: false });
  }

  dispose(): void {
    this.panel.dispose();
  }
}
