// Asks which two definitions to check against each other.
import * as vscode from "vscode";
import { DocumentSymbolRequest, type LanguageClient, SymbolKind } from "vscode-languageclient/node";
import { abbreviate, inert } from "../common/plainText";
import type { Rewrite } from "./requests";
import { answerOf, followTyping } from "../quickPick";

interface Choice extends vscode.QuickPickItem {
  expression: string;
}

const DEFINITION_KINDS: SymbolKind[] = [SymbolKind.Function, SymbolKind.Constant];
const PREVIEW_LENGTH = 80;

export async function pickRewrite(client: LanguageClient, { document, selection }: vscode.TextEditor): Promise<Rewrite | undefined> {
  const textDocument = { uri: document.uri.toString() };
  const symbols = (await client.sendRequest(DocumentSymbolRequest.type, { textDocument })) ?? [];
  const definitions = symbols.flatMap((symbol) => {
    if (!("range" in symbol) || !DEFINITION_KINDS.includes(symbol.kind)) return [];
    const { start, end } = symbol.range;
    const expression = /^[\p{L}_(]/u.test(symbol.name) ? symbol.name : `(${symbol.name})`;
    const description = inert(abbreviate(document.lineAt(start.line).text, PREVIEW_LENGTH));
    const atCursor = start.line <= selection.active.line && selection.active.line <= end.line;
    return [{ label: inert(expression), description, expression, atCursor }];
  });
  const cursorFirst = (choices: typeof definitions) => choices.toSorted((a, b) => Number(b.atCursor) - Number(a.atCursor));

  const old = await ask("Check Improvement: the old definition", cursorFirst(definitions));
  if (old === undefined) return undefined;
  // A rewrite usually comes just after its original.
  const index = definitions.findIndex(({ expression }) => expression === old);
  const others = [...definitions.slice(index + 1), ...definitions.slice(0, Math.max(index, 0))];
  const rewritten = await ask(`Check Improvement: the new definition, to replace ${inert(old)}`, cursorFirst(others));
  return rewritten === undefined ? undefined : { textDocument, old, new: rewritten };
}

function ask(title: string, definitions: Choice[]): Promise<string | undefined> {
  const picker = vscode.window.createQuickPick<Choice>();
  picker.title = title;
  picker.placeholder = "Pick a definition, or type any expression";
  followTyping(picker, (expression) => {
    const unlisted = expression !== "" && !definitions.some((definition) => definition.expression === expression);
    // Last, so that Enter after the first letters of a name takes the name.
    const typed = { label: "Use the expression as typed", description: inert(expression), alwaysShow: true, expression };
    return unlisted ? [...definitions, typed] : definitions;
  });
  return answerOf(picker, () => picker.selectedItems[0]?.expression);
}
