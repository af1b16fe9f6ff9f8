// The example that the walkthrough's buttons act on, so that they need no file of the user's.
import * as vscode from "vscode";

const HIDE_HOVER = "editor.action.hideHover";

/** What each button selects in walkthrough/example.ef, and the command that it then runs. */
const DEMONSTRATIONS: Record<string, { text: string; command?: string }> = {
  example: { text: "" },
  hints: { text: "take 5", command: "editor.action.showHover" },
  strategy: { text: "", command: "ef.pickStrategy" },
  evaluate: { text: "3 + 4", command: "ef.evaluateSelection" },
  trace: { text: "square (3 + 4)", command: "ef.showTrace" },
  compare: { text: "sum (map (power 8) [1..10])", command: "ef.compare" },
};

export class Example {
  private document: vscode.TextDocument | undefined;

  constructor(private readonly extensionUri: vscode.Uri) {}

  async open(): Promise<void> {
    await vscode.window.showTextDocument(await this.documentWith(""));
  }

  async demonstrate(step: string): Promise<void> {
    const demonstration = DEMONSTRATIONS[step];
    if (!demonstration) throw new Error(`The walkthrough has no step called ${step}.`);
    const { text, command } = demonstration;
    const document = await this.documentWith(text);
    const start = document.getText().indexOf(text);
    const showing = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
    await vscode.window.showTextDocument(document, {
      viewColumn: showing?.viewColumn ?? vscode.ViewColumn.Beside,
      selection: new vscode.Range(document.positionAt(start), document.positionAt(start + text.length)),
    });
    // An earlier step's hover would stay, with counts that no longer hold. Older editors lack the command.
    if ((await vscode.commands.getCommands()).includes(HIDE_HOVER)) await vscode.commands.executeCommand(HIDE_HOVER);
    // The walkthrough cannot see commands that the extension runs, so this is what ticks its step.
    await vscode.commands.executeCommand("setContext", `ef.demonstrated.${step}`, true);
    if (command) await vscode.commands.executeCommand(command);
  }

  /** The open example, or a fresh one if it has been closed or `text` has been edited away. */
  private async documentWith(text: string): Promise<vscode.TextDocument> {
    if (this.document && !this.document.isClosed && this.document.getText().includes(text)) return this.document;
    const source = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(this.extensionUri, "walkthrough", "example.ef"));
    return (this.document = await vscode.workspace.openTextDocument({ language: "ef", content: new TextDecoder().decode(source) }));
  }
}
