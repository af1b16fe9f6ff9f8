// Applies a cure through its quick fix, which the server offers only while the program is as it was tried.
import * as vscode from "vscode";
import { type BaseLanguageClient, CodeActionKind, CodeActionRequest } from "vscode-languageclient/node";
import { selectLocation } from "../documents";
import type { Fix } from "./requests";

export async function applyFix(client: BaseLanguageClient, { action, lines }: Fix, column?: vscode.ViewColumn): Promise<void> {
  const place = lines.at(-1)?.location;
  if (!place) return;
  const context = { diagnostics: [], only: [CodeActionKind.QuickFix] };
  const offered = await client.sendRequest(CodeActionRequest.type, { textDocument: { uri: place.uri }, range: place.range, context });
  const found = offered?.find(({ title }) => title === action);
  if (!found || !("edit" in found) || !found.edit) {
    throw new Error("The program has changed since this cure was tried, or its file is read-only. Explain its space again.");
  }
  const edit = await client.protocol2CodeConverter.asWorkspaceEdit(found.edit);
  if (!(await vscode.workspace.applyEdit(edit))) throw new Error("The editor could not apply the cure.");
  const { start } = place.range;
  await selectLocation({ uri: place.uri, range: { start, end: start } }, column);
}
