// What F5 debugs when launch.json does not say.
import * as vscode from "vscode";
import { isServed } from "../documents";
import { showError } from "../notifications";
import { defaultStrategy } from "../settings";

/** What the adapter calls a document: its path, or its URI if it has never been saved. */
export function programOf(uri: vscode.Uri): string {
  return uri.scheme === "file" ? uri.fsPath : uri.toString();
}

export function uriOf(program: string): vscode.Uri {
  return program.startsWith("untitled:") ? vscode.Uri.parse(program) : vscode.Uri.file(program);
}

/** The focus may be in the trace, with the source beside it. */
function sourceEditor(): vscode.TextEditor | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  return [activeTextEditor, ...visibleTextEditors].find((editor) => isServed(editor?.document));
}

function hasBreakpoint(uri: vscode.Uri): boolean {
  const isHere = (each: vscode.Breakpoint) => each instanceof vscode.SourceBreakpoint && each.location.uri.toString() === uri.toString();
  return vscode.debug.breakpoints.some((each) => each.enabled && isHere(each));
}

export const configurationProvider: vscode.DebugConfigurationProvider = {
  resolveDebugConfiguration(_folder, given) {
    if (given.type) return given;
    const editor = sourceEditor();
    if (!editor) {
      showError("Put the cursor in an Ef file first.");
      return undefined;
    }
    // With nothing to stop it, the run would be over before anything could be seen.
    return { ...given, type: "ef", request: "launch", name: "Debug Ef", stopOnEntry: !hasBreakpoint(editor.document.uri) };
  },

  resolveDebugConfigurationWithSubstitutedVariables(_folder, given) {
    const editor = sourceEditor();
    const open = editor && programOf(editor.document.uri);
    const program: unknown = given.program ?? open;
    const line = editor && program === open ? editor.selection.active.line + 1 : undefined;
    return { line, defaultStrategy: defaultStrategy(), ...given, program };
  },
};
