// Takes one of a document's inlay hints out of view, while something else stands in its place.
import * as vscode from "vscode";
import { InlayHintRequest, type LanguageClient } from "vscode-languageclient/node";

const hidden = new WeakMap<vscode.TextDocument, vscode.Position>();

export function hideHint(client: LanguageClient, document: vscode.TextDocument, position: vscode.Position): vscode.Disposable {
  client.middleware.provideInlayHints ??= async (asked, range, token, next) => {
    const hints = await next(asked, range, token);
    return hints?.filter((hint) => !hidden.get(asked)?.isEqual(hint.position));
  };
  const refresh = () => client.getFeature(InlayHintRequest.method).getProvider(document)?.onDidChangeInlayHints.fire();
  hidden.set(document, position);
  refresh();
  return new vscode.Disposable(() => {
    hidden.delete(document);
    refresh();
  });
}
