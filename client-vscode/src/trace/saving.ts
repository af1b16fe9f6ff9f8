// Saves what the view exports, where the user chooses.
import * as path from "node:path";
import * as vscode from "vscode";
import { inert } from "../common/plainText";
import { exportedPage } from "./exportedPage";
import type { Recording } from "./view/host";

const MESSAGE_MS = 5000;

export function saveImage(source: vscode.Uri, svg: string): Promise<void> {
  return save(source, "SVG image", "svg", svg);
}

export async function savePage(source: vscode.Uri, assets: vscode.Uri, recording: Recording): Promise<void> {
  const read = async (name: string) =>
    new TextDecoder().decode(await vscode.workspace.fs.readFile(vscode.Uri.joinPath(assets, name)));
  await save(source, "Web page", "html", exportedPage(recording, await read("player.css"), await read("player.js")));
}

async function save(source: vscode.Uri, kind: string, extension: string, content: string): Promise<void> {
  const folder = source.scheme === "file" ? vscode.Uri.joinPath(source, "..") : vscode.workspace.workspaceFolders?.[0]?.uri;
  const defaultUri = folder && vscode.Uri.joinPath(folder, `${path.posix.parse(source.path).name}-trace.${extension}`);
  const uri = await vscode.window.showSaveDialog({ defaultUri, filters: { [kind]: [extension] } });
  if (!uri) return;
  await vscode.workspace.fs.writeFile(uri, new TextEncoder().encode(content));
  vscode.window.setStatusBarMessage(`Saved ${inert(path.posix.basename(uri.path))}`, MESSAGE_MS);
}
