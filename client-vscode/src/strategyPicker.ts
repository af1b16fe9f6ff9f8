import * as vscode from "vscode";
import { type DocumentStatus, setStrategyCommand, strategiesRequest, type Strategy } from "./protocol";
import type { Server } from "./server";
import { defaultStrategy, setDefaultStrategy } from "./settings";

// Strategies such as spine:3 take a number, so they cannot all be listed.
const WITH_NUMBER = /^[\w-]+:\d+$/;
const NUMBER_PLACEHOLDER = /:N$/;

/** Asks for a strategy and records it where the document's present one comes from. */
export async function pickStrategy(server: Server, status: DocumentStatus | undefined): Promise<void> {
  const client = await server.ready();
  const { strategies } = await client.sendRequest(strategiesRequest);
  const inPragma = status?.source === "pragma";
  const title = inPragma ? "Strategy for this file (rewrites its pragma)" : "Strategy for files without a pragma";
  const strategy = await ask(title, strategies, status?.strategy ?? defaultStrategy());
  if (strategy === undefined) return;
  if (inPragma) {
    await vscode.commands.executeCommand(setStrategyCommand, { textDocument: { uri: status.uri }, strategy });
  } else {
    await setDefaultStrategy(strategy);
  }
}

function ask(title: string, strategies: Strategy[], current: string): Promise<string | undefined> {
  const listed = itemsByFamily(strategies, current);
  const picker = vscode.window.createQuickPick();
  picker.title = title;
  picker.placeholder = "Pick a strategy, or type its name";
  picker.items = listed;
  picker.activeItems = listed.filter((item) => item.label === current && item.detail !== undefined);
  picker.onDidChangeValue((value) => {
    const typed = value.trim();
    const unlisted = WITH_NUMBER.test(typed) && !strategies.some(({ name }) => name === typed);
    picker.items = unlisted ? [{ label: typed, description: "as typed" }, ...listed] : listed;
  });
  return new Promise((resolve) => {
    picker.onDidAccept(() => {
      const name = picker.selectedItems[0]?.label;
      if (name === undefined) return;
      if (NUMBER_PLACEHOLDER.test(name)) {
        picker.value = name.replace(NUMBER_PLACEHOLDER, ":");
        picker.title = "Type a number after the colon";
      } else {
        resolve(name);
        picker.hide();
      }
    });
    picker.onDidHide(() => {
      resolve(undefined);
      picker.dispose();
    });
    picker.show();
  });
}

function itemsByFamily(strategies: Strategy[], current: string): vscode.QuickPickItem[] {
  return strategies.flatMap(({ name, summary, family }, index) => {
    const item = { label: name, description: name === current ? "current" : undefined, detail: summary };
    const startsFamily = family !== strategies[index - 1]?.family;
    return startsFamily ? [{ label: family, kind: vscode.QuickPickItemKind.Separator }, item] : [item];
  });
}
