// A function takes no step by itself, so tracing its definition offers the queries that call it.
import * as vscode from "vscode";
import { abbreviate, inert } from "../common/plainText";
import { selectionTarget } from "../protocol";
import type { Server } from "../server";
import { traceCallersRequest } from "./requests";

const LONGEST_QUERY = 80;

/** Undefined if the user chose nothing. */
export async function rangeToTrace(editor: vscode.TextEditor, server: Server): Promise<vscode.Range | undefined> {
  const { selection } = editor;
  const target = selectionTarget(editor);
  const { name, queries } = await (await server.ready()).sendRequest(traceCallersRequest, target);
  if (name === null) return selection;
  const calls = queries.map(({ expression, range: { start, end } }) => ({
    label: inert(abbreviate(expression.replace(/\s+/g, " "), LONGEST_QUERY)),
    description: `line ${start.line + 1}`,
    range: new vscode.Range(start.line, start.character, end.line, end.character),
  }));
  const itself = { label: inert(name), description: "the function itself, with no arguments", range: selection };
  const placeHolder =
    calls.length > 0 ? `Trace a call of ${name}` : `Nothing here calls ${name}. Write a call on a line of its own, and trace that`;
  return (await vscode.window.showQuickPick([...calls, itself], { placeHolder }))?.range;
}
