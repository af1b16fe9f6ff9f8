// Gives a debug session the editor's unsaved text, and keeps the trace view at its step.
import * as vscode from "vscode";
import { isServed } from "../documents";
import { reportingErrors } from "../notifications";
import type { DebuggerStop } from "../trace/subject";
import { programOf, uriOf } from "./configuration";

interface Message {
  command?: string;
  event?: string;
  arguments?: Record<string, unknown>;
  body?: unknown;
}

/** The body of the adapter's event `ef/position`. */
type Position = Pick<DebuggerStop, "expression" | "strategy" | "equation"> & { program: string };

const EDITED = "The source has changed, but the debugger still runs the old text. Restart it to run the new one.\n";

export class SessionTracker implements vscode.DebugAdapterTracker {
  private hasStopped = false;
  private readonly edited = new Set<string>();
  private edits: vscode.Disposable | undefined;

  constructor(private readonly configuration: vscode.DebugConfiguration) {}

  onWillStartSession(): void {
    this.edits = vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length === 0 || !isServed(document)) return;
      if (this.edited.size === 0) vscode.debug.activeDebugConsole.append(EDITED);
      this.edited.add(programOf(document.uri));
    });
  }

  onWillStopSession(): void {
    this.edits?.dispose();
  }

  onExit(): void {
    this.edits?.dispose();
  }

  onWillReceiveMessage({ command, arguments: fields }: Message): void {
    if (!fields) return;
    // The configuration cannot carry the texts, since a restart would use it again as it was.
    if (command === "launch") fields.texts = unsavedTexts();
    // The editor reports a save, but it is an edit that moves the lines.
    if (command === "setBreakpoints") fields.sourceModified = this.edited.has((fields.source as { path: string }).path);
    if (command === "evaluate" && fields.source) fields.source = { path: hoveredProgram((fields.source as { path: string | vscode.Uri }).path) };
  }

  onDidSendMessage({ event, body }: Message): void {
    if (event === "stopped" && !this.hasStopped) void showDebugView(body as { reason: string });
    // The trace runs the editor's text, whose steps are no longer the debugger's once it is edited.
    if (event !== "ef/position" || this.edited.size > 0) return;
    const { program, ...position } = body as Position;
    const reveal = !this.hasStopped && this.configuration.showTrace !== false;
    const stop: DebuggerStop = { ...position, uri: uriOf(program).toString(), reveal };
    this.hasStopped = true;
    void reportingErrors(() => vscode.commands.executeCommand("ef.followInTrace", stop));
  }
}

/** The editor opens it by itself only at a breakpoint. */
async function showDebugView({ reason }: { reason: string }): Promise<void> {
  const isWanted = vscode.workspace.getConfiguration("debug").get("openDebug") === "openOnDebugBreak";
  if (isWanted && reason !== "breakpoint") await vscode.commands.executeCommand("workbench.debug.action.focusCallStackView");
}

/** The editor turns its URIs back into paths for every request but a hover's. */
function hoveredProgram(given: string | vscode.Uri): string {
  if (typeof given === "string" && !/^[\w-]{2,}:/.test(given)) return given;
  const uri = typeof given === "string" ? vscode.Uri.parse(given) : vscode.Uri.from(given);
  return programOf(uri.scheme === "vscode-remote" ? vscode.Uri.file(uri.path) : uri);
}

function unsavedTexts(): Record<string, string> {
  const unsaved = vscode.workspace.textDocuments.filter((each) => isServed(each) && (each.isDirty || each.isUntitled));
  return Object.fromEntries(unsaved.map((each) => [programOf(each.uri), each.getText()]));
}
