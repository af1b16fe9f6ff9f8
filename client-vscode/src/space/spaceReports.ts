// "Ef: Explain Space": what fills the heap while the selection runs, and why.
import type * as vscode from "vscode";
import { selectedText, selectLocation } from "../documents";
import { selectionTarget } from "../protocol";
import { applyFix } from "./applyFix";
import { type SpaceAction, spaceRequest, type SpaceView } from "./requests";
import { ReportPanel } from "../report/reportPanel";
import type { Server } from "../server";

export class SpaceReports implements vscode.Disposable {
  private readonly panel: ReportPanel<SpaceView, SpaceAction>;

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
    let markFixed: (() => void) | undefined;
    await this.panel.run(
      subject,
      async (cancellation, show) => {
        const result = await client.sendRequest(spaceRequest, target, cancellation);
        if (!result.space) throw new Error(result.message ?? result.status);
        show({ subject: result.expression, content: result });
        markFixed = () => show({ content: { ...result, isFixed: true } });
      },
      async (action) => {
        if ("uri" in action) return selectLocation(action, viewColumn);
        await applyFix(await this.server.ready(), action, viewColumn);
        return markFixed?.();
      },
    );
  }

  dispose(): void {
    this.panel.dispose();
  }
}
