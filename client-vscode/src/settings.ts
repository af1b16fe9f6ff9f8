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

export function setDefaultStrategy(strategy: string): Promise<void> {
  return write("strategy", strategy);
}

/** Empty until the user has chosen. The server reports a value that is wrong. */
export function comparedStrategies(): string[] {
  const names = vscode.workspace.getConfiguration("ef").get("compare.strategies");
  return Array.isArray(names) ? names.map(String) : [];
}

export function setComparedStrategies(names: string[]): Promise<void> {
  return write("compare.strategies", names);
}

/** Writes where the setting takes effect: a user setting would be hidden by the workspace's own. */
async function write(name: string, value: unknown): Promise<void> {
  const settings = vscode.workspace.getConfiguration("ef");
  const inWorkspace = settings.inspect(name)?.workspaceValue !== undefined;
  const target = inWorkspace ? vscode.ConfigurationTarget.Workspace : vscode.ConfigurationTarget.Global;
  await settings.update(name, value, target);
}
