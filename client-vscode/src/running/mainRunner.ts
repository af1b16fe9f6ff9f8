// "Ef: Run main", and its button on each file that has one. The server runs it, so no shell sees the path.
import * as vscode from "vscode";
import { type Location, type Range, RequestType } from "vscode-languageclient/node";
import { Debounced } from "../debounce";
import { activeEditor, isServed } from "../documents";
import { withCancellableProgress } from "../notifications";
import { evaluateRequest } from "../protocol";
import type { Server } from "../server";
import { onDidChangeSource } from "../sourceChanges";
import { mainText } from "./mainText";

const SETTLE_MS = 200;
const mainRequest = new RequestType<{ textDocument: { uri: string } }, { range: Range | null }, void>("ef/main");

export class MainRunner implements vscode.Disposable {
  private readonly output = vscode.window.createOutputChannel("Ef main", "plaintext");
  private readonly soon = new Debounced(SETTLE_MS, () => this.placeButtons());
  private readonly resources: vscode.Disposable;
  private running: vscode.CancellationTokenSource | undefined;

  constructor(private readonly server: Server) {
    const ask = () => this.soon.ask();
    this.resources = vscode.Disposable.from(
      this.output,
      this.soon,
      onDidChangeSource(ask),
      server.onDidChangeState(ask),
      // A change of language mode reopens the document without changing the editor.
      vscode.workspace.onDidOpenTextDocument(ask),
      vscode.window.onDidChangeVisibleTextEditors(ask),
    );
  }

  /** A button gives its own file, which need not be the active one. */
  async run(file: unknown): Promise<void> {
    const uri = file instanceof vscode.Uri ? file : activeEditor().document.uri;
    const name = vscode.workspace.asRelativePath(uri);
    const range = await this.findMain(uri);
    if (!range) throw new Error(`${name} does not define main.`);

    this.running?.cancel();
    const running = (this.running = new vscode.CancellationTokenSource());
    this.output.replace(`[Running main of ${name}]\n`);
    this.output.show(true);
    const client = await this.server.ready();
    const result = await withCancellableProgress(`Running main of ${name}`, running, (token) =>
      client.sendRequest(evaluateRequest, { textDocument: { uri: uri.toString() }, range }, token),
    );
    if (running !== this.running) return;
    this.output.append(result ? mainText(result, result.location ? placeOf(result.location) : undefined) : "\n[Cancelled]\n");
  }

  dispose(): void {
    this.resources.dispose();
  }

  private async findMain(uri: vscode.Uri): Promise<Range | null> {
    const client = await this.server.ready();
    return (await client.sendRequest(mainRequest, { textDocument: { uri: uri.toString() } })).range;
  }

  private async placeButtons(): Promise<void> {
    const visible = vscode.window.visibleTextEditors.filter(({ document }) => isServed(document)).map(({ document }) => document.uri);
    // Without a server there is nothing to run it with.
    const mains = await Promise.all(visible.map((uri) => this.findMain(uri).catch(() => null)));
    await vscode.commands.executeCommand("setContext", "ef.filesWithMain", visible.filter((_uri, index) => mains[index]));
  }
}

function placeOf({ uri, range: { start } }: Location): string {
  return `${vscode.workspace.asRelativePath(vscode.Uri.parse(uri))}:${start.line + 1}:${start.character + 1}`;
}
