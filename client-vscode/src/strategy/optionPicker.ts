// Asks for a strategy's options and its number of processors.
import * as vscode from "vscode";
import type { Strategy } from "../protocol";
import { answerOf } from "../quickPick";
import { isProcessorCount, oneOfEachGroup, parseSpelling, spell, type Spelling } from "./spelling";

/** Starts from `present`, a form of the strategy, and returns the form chosen. */
export async function pickForm(strategy: Strategy, present: string): Promise<string | undefined> {
  const form = parseSpelling(present);
  const options = strategy.options.length > 0 ? await askOptions(strategy, form) : [];
  if (!options) return undefined;
  const suggested = form.processors ?? parseSpelling(strategy.name).processors;
  if (suggested === undefined) return spell({ ...form, options });
  const processors = await vscode.window.showInputBox({
    title: `Processors for ${form.name}`,
    value: suggested,
    validateInput: (text) => (isProcessorCount(text.trim(), strategy) ? undefined : `Type a whole number from 1 to ${strategy.maxProcessors}.`),
  });
  return processors === undefined ? undefined : spell({ ...form, processors: processors.trim(), options });
}

function askOptions(strategy: Strategy, form: Spelling): Promise<string[] | undefined> {
  const items = strategy.options.map(({ name, group, summary }) => ({ label: name, description: group, detail: summary }));
  const picker = vscode.window.createQuickPick();
  let options = form.options;
  const showOptions = () => (picker.selectedItems = items.filter(({ label }) => options.includes(label)));
  picker.title = `Options for ${form.name}`;
  picker.placeholder = "Tick at most one of each kind";
  picker.canSelectMany = true;
  picker.items = items;
  showOptions();
  picker.onDidChangeSelection((selected) => {
    const ticked = selected.map(({ label }) => label);
    const oldestFirst = [...options.filter((name) => ticked.includes(name)), ...ticked.filter((name) => !options.includes(name))];
    options = oneOfEachGroup(oldestFirst, strategy);
    if (options.length < ticked.length) showOptions();
  });
  return answerOf(picker, () => options);
}
