import type * as vscode from "vscode";

/** Shows `picker` until `read` gives an answer on acceptance, or the picker is hidden. */
export function answerOf<Answer>(
  picker: vscode.QuickPick<vscode.QuickPickItem>,
  read: () => Answer | undefined,
): Promise<Answer | undefined> {
  return new Promise((resolve) => {
    let answer: Answer | undefined;
    picker.onDidAccept(() => {
      answer = read();
      if (answer !== undefined) picker.hide();
    });
    picker.onDidHide(() => {
      picker.dispose();
      resolve(answer);
    });
    picker.show();
  });
}

/** Lists the items that `itemsFor` gives for what is typed. Replacing them drops a click under way, so equal lists are left alone. */
export function followTyping<Item extends vscode.QuickPickItem>(picker: vscode.QuickPick<Item>, itemsFor: (typed: string) => Item[]): void {
  picker.items = itemsFor("");
  picker.onDidChangeValue((value) => {
    const items = itemsFor(value.trim());
    if (items.length !== picker.items.length || items.some((item, index) => item !== picker.items[index])) picker.items = items;
  });
}
