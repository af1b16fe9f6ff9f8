// The editor drops an on-type edit that the next key overtakes. This asks for it again once typing pauses.
import * as vscode from "vscode";
import { Debounced } from "./debounce";
import { isServed } from "./documents";

const TRIGGER = "|";
const PAUSE_MS = 300;

export class LateIndents implements vscode.Disposable {
  private document: vscode.TextDocument | undefined;
  /** Where the trigger was typed, latest last. */
  private places: vscode.Position[] = [];
  // Without a server, or for a file that has closed, there is nothing to indent.
  private readonly soon = new Debounced(PAUSE_MS, () => this.catchUp().catch(() => (this.places = [])));
  private readonly listener = vscode.workspace.onDidChangeTextDocument((event) => this.note(event));

  dispose(): void {
    this.soon.dispose();
    this.listener.dispose();
  }

  private note({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
    if (!isServed(document) || contentChanges.length === 0) return;
    const isUndoOrRedo = reason !== undefined;
    if (document !== this.document || isUndoOrRedo) this.places = [];
    this.document = document;
    if (isUndoOrRedo || !vscode.workspace.getConfiguration("editor", document).get("formatOnType")) return;
    for (const { text, range } of contentChanges) if (text === TRIGGER) this.places.push(range.start.translate(0, 1));
    if (this.places.length > 0) this.soon.ask();
  }

  /** Any edit, its own included, ends this and brings another turn. */
  private async catchUp(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    if (!editor || editor.document !== this.document) return;
    const { uri, version } = editor.document;
    const { tabSize, insertSpaces } = editor.options;
    for (const place of [...this.places].reverse()) {
      const request = ["vscode.executeFormatOnTypeProvider", uri, place, TRIGGER, { tabSize, insertSpaces }] as const;
      const edits = await vscode.commands.executeCommand<vscode.TextEdit[] | undefined>(...request);
      if (editor.document.version !== version) return;
      if (edits?.length) {
        await editor.edit((builder) => edits.forEach(({ range, newText }) => builder.replace(range, newText)));
        return;
      }
    }
    this.places = [];
  }
}
