import * as vscode from "vscode";
import { isServed, SERVED_SCHEMES } from "../documents";

const FOREIGN_FOLDERS = "**/{node_modules,site-packages,.*}/**";

/** The URIs of the open Ef documents, and of the workspace's files that would open as Ef. */
export async function findEfFiles(): Promise<Set<string>> {
  const associations = Object.entries(vscode.workspace.getConfiguration("files").get<Record<string, string>>("associations") ?? {});
  const associated = associations.filter(([, language]) => language === "ef").map(([glob]) => (glob.includes("/") ? glob : `**/${glob}`));
  const found = await Promise.all(["**/*.ef", ...associated].map(async (glob) => vscode.workspace.findFiles(glob, FOREIGN_FOLDERS)));
  // The server reads no other file unless it is open.
  const closed = found.flat().filter(({ scheme, path }) => SERVED_SCHEMES.includes(scheme) && /\.(ef|hs)$/.test(path));
  const open = vscode.workspace.textDocuments.filter(isServed).map(({ uri }) => uri);
  return new Set([...open, ...closed].map((uri) => uri.toString()));
}
