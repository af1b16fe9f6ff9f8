import * as vscode from "vscode";

export const PYTHON_PATH_SETTING = "ef.pythonPath";

/** The whole `ef` section, nested as in `{ background: { timeout } }`. */
export function serverSettings(): unknown {
  return vscode.workspace.getConfiguration().get("ef");
}

export function pythonPath(): string {
  return vscode.workspace.getConfiguration().get<string | null>(PYTHON_PATH_SETTING)?.trim() ?? "";
}

export function defaultStrategy(): string {
  return String(vscode.workspace.getConfiguration("ef").get("strategy"));
}

/** Writes where the setting takes effect: a user setting would be hidden by the workspace's own. */
export async function setDefaultStrategy(strategy: string): Promise<void> {
  const settings = vscode.workspace.getConfiguration("ef");
  const inWorkspace = settings.inspect("strategy")?.workspaceValue !== undefined;
  const target = inWorkspace ? vscode.ConfigurationTarget.Workspace : vscode.ConfigurationTarget.Global;
  await settings.update("strategy", strategy, target);
}
