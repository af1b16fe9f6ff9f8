import * as vscode from "vscode";
import { answerOf } from "../quickPick";
import { familyTitle } from "../strategy/families";
import type { Choice } from "./choice";

/** Asks which of the offered strategies to compare, starting from the present choice. */
export function pickChoice({ offered, names }: Choice): Promise<string[] | undefined> {
  const picker = vscode.window.createQuickPick();
  picker.title = "Strategies to compare";
  picker.placeholder = "Every comparison will start with those you tick, and the file's own";
  picker.canSelectMany = picker.matchOnDescription = true;
  picker.items = offered.flatMap(({ name, summary, family }, index) => [
    ...(family === offered[index - 1]?.family ? [] : [{ label: familyTitle(family), kind: vscode.QuickPickItemKind.Separator }]),
    { label: name, description: summary },
  ]);
  picker.selectedItems = picker.items.filter(({ label }) => names.has(label));
  return answerOf(picker, () => (picker.selectedItems.length > 0 ? picker.selectedItems.map(({ label }) => label) : undefined));
}
