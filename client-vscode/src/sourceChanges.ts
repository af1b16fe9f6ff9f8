import * as vscode from "vscode";
import { isServed } from "./documents";

/** Calls `listener` with the URI of each Ef file that is edited, or that changes on the disk while it is not open. */
export function onDidChangeSource(listener: (uri: string) => void): vscode.Disposable {
  const files = vscode.workspace.createFileSystemWatcher("**/*.{ef,hs}");
  const handleDiskChange = (changed: vscode.Uri) => {
    // An open file's text is the editor's, whatever is on the disk.
    if (!vscode.workspace.textDocuments.filter(isServed).some(({ uri }) => uri.toString() === changed.toString())) listener(changed.toString());
  };
  return vscode.Disposable.from(
    files,
    ...[files.onDidChange, files.onDidCreate, files.onDidDelete].map((event) => event(handleDiskChange)),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (isServed(document) && contentChanges.length > 0) listener(document.uri.toString());
    }),
  );
}
