import * as vscode from "vscode";
import { SelectionEvaluator } from "./evaluate";
import { reportingErrors } from "./notifications";
import { Server } from "./server";
import { StrategyStatus } from "./status";
import { pickStrategy } from "./strategyPicker";
import { TracePanels } from "./tracePanel";

let runningServer: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("Ef", { log: true });
  const server = new Server(context.extensionPath, log);
  const status = new StrategyStatus(server);
  const evaluator = new SelectionEvaluator(server, status);
  const traces = new TracePanels(server, context.extensionUri);
  context.subscriptions.push(log, server, status, evaluator, traces);

  const commands: Record<string, () => unknown> = {
    "ef.evaluateSelection": () => evaluator.evaluate(activeEditor()),
    "ef.showTrace": () => traces.show(activeEditor()),
    "ef.pickStrategy": () => pickStrategy(server, status.active()),
    "ef.restartServer": () => server.restart(),
    "ef.showLog": () => log.show(),
  };
  for (const [id, action] of Object.entries(commands)) {
    context.subscriptions.push(vscode.commands.registerCommand(id, () => reportingErrors(action)));
  }

  runningServer = server;
  void server.restart();
}

export function deactivate(): Promise<void> | undefined {
  return runningServer?.stop();
}

function activeEditor(): vscode.TextEditor {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.languageId !== "ef") throw new Error("Put the cursor in an Ef file first.");
  return editor;
}
