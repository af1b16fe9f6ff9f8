// Draws a profile in an editor.
import * as vscode from "vscode";
import type { Range } from "vscode-languageclient/node";
import type { Profile } from "./requests";
import { HEAT_LEVELS, heatLevel, lineLabel, work } from "./heat";

// Each distinct label costs the editor a style rule, so only lines near the screen get one.
const LABEL_MARGIN_LINES = 150;

export class HeatPainter implements vscode.Disposable {
  private readonly tints = Array.from({ length: HEAT_LEVELS }, (_, index) =>
    vscode.window.createTextEditorDecorationType({ backgroundColor: new vscode.ThemeColor(`ef.heatMap.level${index + 1}`) }),
  );
  private readonly unneeded = vscode.window.createTextEditorDecorationType({ opacity: "0.55" });
  private readonly labels = vscode.window.createTextEditorDecorationType({
    after: { margin: "0 0 0 2ch", fontStyle: "italic", color: new vscode.ThemeColor("ef.heatMap.countForeground") },
  });

  /** Without a profile, clears the editor. */
  paint(editor: vscode.TextEditor, profile: Profile | undefined): void {
    const spans = profile?.spans ?? [];
    const total = totalOf(profile);
    this.tints.forEach((tint, index) => {
      const ranges = spans.filter((span) => heatLevel(work(span), total) === index + 1).map(({ range }) => asRange(range));
      editor.setDecorations(tint, ranges);
    });
    editor.setDecorations(this.unneeded, profile?.unneeded.map(asRange) ?? []);
    this.paintLabels(editor, profile);
  }

  paintLabels(editor: vscode.TextEditor, profile: Profile | undefined): void {
    const lines = profile?.lines ?? [];
    const total = totalOf(profile);
    const { document, visibleRanges } = editor;
    const isNear = (line: number) =>
      visibleRanges.some(({ start, end }) => line >= start.line - LABEL_MARGIN_LINES && line <= end.line + LABEL_MARGIN_LINES);
    const labels = lines
      .filter((entry) => work(entry) > 0 && isNear(entry.line))
      .map((entry) => {
        const { end } = document.lineAt(entry.line).range;
        return { range: new vscode.Range(end, end), renderOptions: { after: { contentText: lineLabel(entry, total) } } };
      });
    editor.setDecorations(this.labels, labels);
  }

  dispose(): void {
    vscode.Disposable.from(...this.tints, this.unneeded, this.labels).dispose();
  }
}

function totalOf(profile: Profile | undefined): number {
  return profile?.lines.reduce((sum, line) => sum + work(line), 0) ?? 0;
}

function asRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
