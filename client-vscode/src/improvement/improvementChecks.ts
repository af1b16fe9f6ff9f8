// "Ef: Check Improvement": tests whether one definition can replace another at no extra cost.
import * as vscode from "vscode";
import { showDocument } from "../documents";
import { type Counterexample, improveRequest, type Judgement, type Rewrite } from "./requests";
import { ReportPanel } from "../report/reportPanel";
import type { Server } from "../server";
import { pickRewrite } from "./definitionPicker";
import { appendedQueries } from "./queries";

export class ImprovementChecks implements vscode.Disposable {
  private readonly panel: ReportPanel<Judgement, Counterexample>;

  constructor(
    private readonly server: Server,
    extensionUri: vscode.Uri,
  ) {
    this.panel = new ReportPanel({ page: "improvement", title: "Improvement" }, extensionUri);
  }

  async ask(editor: vscode.TextEditor): Promise<void> {
    const rewrite = await pickRewrite(await this.server.ready(), editor);
    if (rewrite) await this.check(rewrite);
  }

  async check(rewrite: Rewrite): Promise<void> {
    const column = vscode.window.activeTextEditor?.viewColumn;
    const client = await this.server.ready();
    await this.panel.run(
      `${rewrite.old} → ${rewrite.new}`,
      async (cancellation, show) => show({ content: await client.sendRequest(improveRequest, rewrite, cancellation) }),
      (counterexample) => insert(counterexample, rewrite, column),
    );
  }

  dispose(): void {
    this.panel.dispose();
  }
}

async function insert(counterexample: Counterexample, rewrite: Rewrite, column: vscode.ViewColumn | undefined): Promise<void> {
  const editor = await showDocument(rewrite.textDocument.uri, column);
  const { document } = editor;
  const end = () => document.lineAt(document.lineCount - 1).range.end;
  const start = end();
  const inserted = await editor.edit((edit) => edit.insert(start, appendedQueries(document.getText(), rewrite, counterexample)));
  if (!inserted) throw new Error("The counterexample could not be added to the file.");
  editor.selection = new vscode.Selection(end(), end());
  editor.revealRange(new vscode.Range(start, end()), vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}
