import * as vscode from "vscode";
import { type DocumentStatus, setStrategyCommand, strategiesRequest, type Strategy } from "../protocol";
import { answerOf, followTyping } from "../quickPick";
import type { Server } from "../server";
import { defaultStrategy, setDefaultStrategy } from "../settings";
import { familyTitle } from "./families";
import { pickForm } from "./optionPicker";
import { isFormOf, strategyOf } from "./spelling";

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

async function ask(title: string, strategies: Strategy[], current: string): Promise<string | undefined> {
  const inUse = strategyOf(current, strategies);
  const listed = itemsByFamily(strategies, inUse, current);
  const picker = vscode.window.createQuickPick();
  picker.title = title;
  picker.placeholder = "Pick a strategy. For options, point at it and click the gear, or type as in spine:8+trim";
  followTyping(picker, (typed) => {
    const strategy = strategyOf(typed, strategies);
    const unlisted = strategy && /[:+]/.test(typed) && typed !== strategy.name && isFormOf(typed, strategy);
    return unlisted ? [{ label: typed, description: strategy.summary }, ...listed] : listed;
  });
  picker.activeItems = listed.filter(({ label }) => label === inUse?.name);
  let toConfigure: Strategy | undefined;
  picker.onDidTriggerItemButton(({ item }) => {
    toConfigure = strategyOf(item.label, strategies);
    picker.hide();
  });
  const picked = await answerOf(picker, () => picker.selectedItems[0]?.label);
  return toConfigure ? pickForm(toConfigure, toConfigure === inUse ? current : toConfigure.name) : picked;
}

function itemsByFamily(strategies: Strategy[], inUse: Strategy | undefined, current: string): vscode.QuickPickItem[] {
  return strategies.flatMap((strategy, index) => {
    const { name, summary, family } = strategy;
    const adjustable = [strategy.options.length > 0 && "options", strategy.maxProcessors && "processors"].filter(Boolean).join(" and ");
    const usage = strategy === inUse && (current === name ? "current" : `current, as ${current}`);
    const item: vscode.QuickPickItem = {
      label: name,
      description: usage ? `(${usage}) ${summary}` : summary,
      buttons: adjustable ? [{ iconPath: new vscode.ThemeIcon("gear"), tooltip: `Choose ${adjustable}` }] : [],
    };
    const startsFamily = family !== strategies[index - 1]?.family;
    return startsFamily ? [{ label: familyTitle(family), kind: vscode.QuickPickItemKind.Separator }, item] : [item];
  });
}
