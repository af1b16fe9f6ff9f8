import * as vscode from "vscode";
import { Comparisons } from "./comparison/comparisons";
import { registerDebugger } from "./debugging/debugger";
import { activeEditor, selectTarget } from "./documents";
import { SelectionEvaluator } from "./evaluate";
import { Example } from "./example";
import { HeatMap } from "./heatMap/heatMap";
import { ImprovementChecks } from "./improvement/improvementChecks";
import type { Rewrite } from "./improvement/requests";
import { LateIndents } from "./lateIndents";
import { reportingErrors } from "./notifications";
import type { Target } from "./protocol";
import { MainRunner } from "./running/mainRunner";
import { Server } from "./server";
import { SpaceReports } from "./space/spaceReports";
import { ResidualDocuments } from "./specialization/residualDocuments";
import { StrategyStatus } from "./status";
import { pickStrategy } from "./strategy/strategyPicker";
import { CheckRunner } from "./testing/checkRunner";
import { TracePanels } from "./trace/tracePanels";

let runningServer: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("Ef", { log: true });
  const server = new Server(context.extensionPath, log);
  const status = new StrategyStatus(server);
  const evaluator = new SelectionEvaluator(server, status);
  const traces = new TracePanels(server, context.extensionUri);
  const comparisons = new Comparisons(server, status, context.extensionUri);
  const spaceReports = new SpaceReports(server, context.extensionUri);
  const improvements = new ImprovementChecks(server, context.extensionUri);
  const residuals = new ResidualDocuments(server);
  const heatMap = new HeatMap(server, status, log);
  const mainRunner = new MainRunner(server);
  const example = new Example(context.extensionUri);
  context.subscriptions.push(log, server, status, evaluator, traces, comparisons, spaceReports, improvements, residuals, heatMap);
  context.subscriptions.push(mainRunner, new CheckRunner(server, log), new LateIndents(), registerDebugger(server, context.extensionPath));

  const commands: Record<string, (argument: unknown) => unknown> = {
    "ef.evaluateSelection": () => evaluator.evaluate(activeEditor()),
    "ef.runMain": (file) => mainRunner.run(file),
    "ef.showTrace": () => traces.show(activeEditor()),
    "ef.compare": () => comparisons.show(activeEditor()),
    "ef.specialize": () => residuals.show(activeEditor()),
    "ef.explainSpace": () => spaceReports.show(activeEditor()),
    "ef.checkImprovement": () => improvements.ask(activeEditor()),
    "ef.toggleHeatMap": () => heatMap.toggle(),
    "ef.pickStrategy": () => pickStrategy(server, status.active()),
    "ef.openExample": () => example.open(),
    "ef.demonstrate": (step) => example.demonstrate(String(step)),
    "ef.getStarted": () => vscode.commands.executeCommand("workbench.action.openWalkthrough", `${context.extension.id}#gettingStarted`),
    "ef.restartServer": () => server.restart(),
    "ef.showLog": () => log.show(),
  };
  for (const [id, action] of Object.entries(commands)) {
    context.subscriptions.push(vscode.commands.registerCommand(id, (argument) => reportingErrors(() => action(argument))));
  }

  // The server's code lenses answer in plain text, which suits any editor. This one has views.
  const lensActions: Record<string, (editor: vscode.TextEditor) => unknown> = {
    "ef.server.evaluate": (editor) => evaluator.evaluate(editor),
    "ef.server.trace": (editor) => traces.show(editor),
    "ef.server.compare": (editor) => comparisons.show(editor),
    "ef.server.specialize": (editor) => residuals.show(editor),
    "ef.server.space": (editor) => spaceReports.show(editor),
  };
  for (const [id, action] of Object.entries(lensActions)) {
    server.interceptedCommands.set(id, (target) => reportingErrors(async () => action(await selectTarget(target as Target))));
  }
  server.interceptedCommands.set("ef.server.improve", (rewrite) => reportingErrors(() => improvements.check(rewrite as Rewrite)));

  runningServer = server;
  void server.restart();
}

export function deactivate(): Promise<void> | undefined {
  return runningServer?.stop();
}
