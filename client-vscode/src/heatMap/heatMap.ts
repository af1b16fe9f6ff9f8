// "Ef: Toggle Heat Map": keeps every visible Ef file painted with its current profile, and never an old one.
import * as vscode from "vscode";
import { inert } from "../common/plainText";
import { isServed } from "../documents";
import { messageOf } from "../notifications";
import { profileChangedNotification } from "../protocol";
import type { Server } from "../server";
import type { StrategyStatus } from "../status";
import { HeatPainter } from "./heatPainter";
import { type Profile, profileRequest } from "./requests";

const LEGEND =
  "Tints deepen at 1%, 3%, 10% and 25% of all reductions. Dimmed code was never needed. " +
  "After each line are its counts, and its share of the whole. Work in the library is charged to the expression that called it.";
const PARTIAL = "Some queries are still being profiled, or reached a limit.";

/** Holds a document's latest request, and its answer once that has come. */
interface Slot {
  profile?: Profile;
}

export class HeatMap implements vscode.Disposable {
  private enabled = false;
  /** By URI, for visible documents only. */
  private readonly slots = new Map<string, Slot>();
  private readonly painter = new HeatPainter();
  private readonly item = vscode.window.createStatusBarItem("ef.heatMap", vscode.StatusBarAlignment.Right, 102);
  private readonly resources: vscode.Disposable;

  constructor(
    private readonly server: Server,
    status: StrategyStatus,
    private readonly log: vscode.LogOutputChannel,
  ) {
    Object.assign(this.item, { name: "Ef Heat Map", command: "ef.toggleHeatMap" });
    this.resources = vscode.Disposable.from(
      this.painter,
      this.item,
      server.onNotification(profileChangedNotification, ({ uri }) => void this.fetch(uri)),
      server.onDidChangeState(() => this.startAfresh()),
      status.onDidChangeStrategy((uri) => this.replace(uri)),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0) this.replace(document.uri.toString());
      }),
      vscode.window.onDidChangeVisibleTextEditors(() => this.startAfresh()),
      vscode.window.onDidChangeActiveTextEditor(() => this.renderStatus()),
      vscode.window.onDidChangeTextEditorVisibleRanges(({ textEditor }) => {
        const profile = this.profileOf(textEditor.document);
        if (profile) this.painter.paintLabels(textEditor, profile);
      }),
    );
  }

  toggle(): void {
    this.enabled = !this.enabled;
    this.startAfresh();
  }

  dispose(): void {
    this.resources.dispose();
  }

  private startAfresh(): void {
    this.slots.clear();
    const documents = new Set(vscode.window.visibleTextEditors.map(({ document }) => document));
    for (const { uri } of documents) {
      this.render(uri.toString());
      void this.fetch(uri.toString());
    }
    this.renderStatus();
  }

  /** Clears at once. An edit that changes no count may bring no notification, so this also asks again. */
  private replace(uri: string): void {
    if (this.slots.delete(uri)) this.render(uri);
    void this.fetch(uri);
  }

  private async fetch(uri: string): Promise<void> {
    if (!this.enabled || this.server.state !== "running" || !isServed(editorsOf(uri)[0]?.document)) return;
    const slot: Slot = { ...this.slots.get(uri) };
    this.slots.set(uri, slot);
    try {
      const client = await this.server.ready();
      slot.profile = await client.sendRequest(profileRequest, { textDocument: { uri } });
    } catch (error) {
      slot.profile = undefined;
      this.log.warn(`No profile of ${uri}: ${messageOf(error)}`);
    }
    if (this.slots.get(uri) === slot) this.render(uri);
  }

  private profileOf(document: vscode.TextDocument): Profile | undefined {
    const profile = this.slots.get(document.uri.toString())?.profile;
    return profile?.version === document.version ? profile : undefined;
  }

  private render(uri: string): void {
    for (const editor of editorsOf(uri)) this.painter.paint(editor, this.profileOf(editor.document));
    this.renderStatus();
  }

  private renderStatus(): void {
    const document = vscode.window.activeTextEditor?.document;
    if (!this.enabled || !document || !isServed(document)) return this.item.hide();
    const profile = this.profileOf(document);
    const partial = !profile?.complete;
    this.item.text = `$(flame) Heat map${profile ? `: ${inert(profile.strategy)}` : ""}${partial ? " (partial)" : ""}`;
    this.item.tooltip = [LEGEND, partial && PARTIAL, "Click to hide the heat map."].filter(Boolean).join("\n");
    this.item.show();
  }
}

function editorsOf(uri: string): vscode.TextEditor[] {
  return vscode.window.visibleTextEditors.filter(({ document }) => document.uri.toString() === uri);
}
