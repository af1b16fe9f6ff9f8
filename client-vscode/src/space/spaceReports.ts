// "Ef: Explain Space": what fills the heap while the selection runs, and why.
import type * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";
import { selectedText, selectLocation } from "../documents";
import { selectionTarget } from "../protocol";
import { spaceRequest, type SpaceResult } from "./requests";
import { ReportPanel } from "../report/reportPanel";
import type { Server } from "../server";

export class SpaceReports implements vscode.Disposable {
  private readonly panel: ReportPanel<SpaceResult, Location>;

  constructor(
    private readonly server: Server,
    extensionUri: vscode.Uri,
  ) {
    this.panel = new ReportPanel({ page: "space", title: "Space" }, extensionUri);
  }

  async show(editor: vscode.TextEditor): Promise<void> {
    const { viewColumn } = editor;
    const target = selectionTarget(editor);
    const subject = selectedText(editor);
    const client = await this.server.ready();
    await this.panel.run(
      subject,
      async (cancellation, show) => {
        const result = await client.sendRequest(spaceRequest, target, cancellation);
        if (!result.space) throw new Error(result.message ?? result.status);
        show({ subject: result.expression, content: result });
      },
      (location) => selectLocation(location, viewColumn),
    );
  }

  dispose(): void {
    this.panel.dispose();
  }
}
