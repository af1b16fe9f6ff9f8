// Which documents the server knows, and what is selected in them.
import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";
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

/** Focuses an editor that already shows the document, if there is one, and otherwise opens it in `column`. */
export function showDocument(uri: string, column?: vscode.ViewColumn): Thenable<vscode.TextEditor> {
  const resource = vscode.Uri.parse(uri);
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const showing = [activeTextEditor, ...visibleTextEditors].find((editor) => editor?.document.uri.toString() === resource.toString());
  return vscode.window.showTextDocument(resource, { viewColumn: showing?.viewColumn ?? column });
}

export async function selectLocation({ uri, range: { start, end } }: Location, column?: vscode.ViewColumn): Promise<vscode.TextEditor> {
  const editor = await showDocument(uri, column);
  editor.selection = new vscode.Selection(start.line, start.character, end.line, end.character);
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  return editor;
}

export function selectTarget({ textDocument: { uri }, range }: Target): Promise<vscode.TextEditor> {
  return selectLocation({ uri, range });
}
