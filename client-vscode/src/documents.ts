// Which documents the server knows, and what is selected in them.
import * as vscode from "vscode";
import type { Target } from "./protocol";

export const SERVED_SCHEMES = ["file", "untitled"];

/** Residual programs and old revisions are highlighted as Ef, but never sent to the server. */
export function isServed(document: vscode.TextDocument | undefined): boolean {
  return document?.languageId === "ef" && SERVED_SCHEMES.includes(document.uri.scheme);
}

export function activeEditor(): vscode.TextEditor {
  const editor = vscode.window.activeTextEditor;
  if (!editor || !isServed(editor.document)) throw new Error("Put the cursor in an Ef file first.");
  return editor;
}

/** What to call the selection until the server has said which expression it means. */
export function selectedText({ document, selection }: vscode.TextEditor): string {
  return (selection.isEmpty ? document.lineAt(selection.start).text : document.getText(selection)).trim();
}

/** Selects `target` in an editor that already shows its document, if there is one. */
export async function selectTarget({ textDocument: { uri }, range: { start, end } }: Target): Promise<vscode.TextEditor> {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const showing = [activeTextEditor, ...visibleTextEditors].find((editor) => editor?.document.uri.toString() === uri);
  const editor = await vscode.window.showTextDocument(vscode.Uri.parse(uri), { viewColumn: showing?.viewColumn });
  editor.selection = new vscode.Selection(start.line, start.character, end.line, end.character);
  return editor;
}
