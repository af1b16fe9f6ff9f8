// Connects the editor's debugger to the bundled `ef-dap`.
import * as path from "node:path";
import * as vscode from "vscode";
import type { Server } from "../server";
import { configurationProvider } from "./configuration";
import { SessionTracker } from "./sessionTracker";

// The editor's own rule would take all of `x:xs` for one name.
const NAME = /[\p{L}_][\p{L}\p{N}_']*/u;

export function registerDebugger(server: Server, extensionPath: string): vscode.Disposable {
  const launcher = path.join(extensionPath, "python", "launch_debugger.py");
  return vscode.Disposable.from(
    vscode.debug.registerDebugConfigurationProvider("ef", configurationProvider),
    vscode.debug.registerDebugAdapterDescriptorFactory("ef", {
      // -I and the working folder keep the workspace and PYTHONPATH out of the adapter's imports.
      createDebugAdapterDescriptor: async () => new vscode.DebugAdapterExecutable(await server.findPython(), ["-I", launcher], { cwd: extensionPath }),
    }),
    vscode.debug.registerDebugAdapterTrackerFactory("ef", {
      createDebugAdapterTracker: (session) => new SessionTracker(session.configuration),
    }),
    vscode.languages.registerEvaluatableExpressionProvider("ef", {
      provideEvaluatableExpression(document, position) {
        const range = document.getWordRangeAtPosition(position, NAME);
        return range && new vscode.EvaluatableExpression(range);
      },
    }),
  );
}
