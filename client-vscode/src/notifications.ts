// Every pop-up goes through here, so that none can carry a link from a user's program.
import * as vscode from "vscode";
import { MessageType, type ShowMessageParams } from "vscode-languageclient/node";
import { inert } from "./common/plainText";

// Most requests end sooner, and a notification would only flash.
const PROGRESS_DELAY_MS = 400;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function showError(message: string, ...buttons: vscode.Command[]): void {
  void vscode.window.showErrorMessage(inert(message), ...buttons).then((button) => {
    if (button) void vscode.commands.executeCommand(button.command, ...((button.arguments ?? []) as unknown[]));
  });
}

export function showServerMessage({ type, message }: ShowMessageParams): void {
  if (type === MessageType.Error) showError(message);
  else if (type === MessageType.Warning) void vscode.window.showWarningMessage(inert(message));
  else void vscode.window.showInformationMessage(inert(message));
}

export async function reportingErrors(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    showError(messageOf(error));
  }
}

/** Runs `work`, offering Cancel if it is slow. Returns undefined if it fails because it was cancelled. */
export async function withCancellableProgress<T>(
  title: string,
  cancellation: vscode.CancellationTokenSource,
  work: (token: vscode.CancellationToken) => Promise<T>,
): Promise<T | undefined> {
  const result = work(cancellation.token);
  const timer = setTimeout(() => {
    const options = { location: vscode.ProgressLocation.Notification, title: inert(title), cancellable: true };
    void vscode.window.withProgress(options, (_progress, token) => {
      token.onCancellationRequested(() => cancellation.cancel());
      return Promise.allSettled([result]);
    });
  }, PROGRESS_DELAY_MS);
  try {
    return await result;
  } catch (error) {
    if (cancellation.token.isCancellationRequested) return undefined;
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
