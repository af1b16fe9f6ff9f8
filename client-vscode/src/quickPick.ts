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
