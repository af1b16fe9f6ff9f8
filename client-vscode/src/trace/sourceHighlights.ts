// Marks the source of the redex and of the selected node, without ever taking the focus.
import * as vscode from "vscode";
import type { SourceLocation } from "./view/frames";

export class SourceHighlights implements vscode.Disposable {
  private readonly redexStyle = vscode.window.createTextEditorDecorationType({
    borderRadius: "3px",
    overviewRulerColor: "#e8710a",
    light: { backgroundColor: "#ffb84d55", outline: "1px solid #c2410c" },
    dark: { backgroundColor: "#ffab4033", outline: "1px solid #ffab40" },
  });
  private readonly selectedStyle = vscode.window.createTextEditorDecorationType({
    borderRadius: "3px",
    light: { backgroundColor: "#0a5fc222", outline: "1px dashed #0a5fc2" },
    dark: { backgroundColor: "#79bbff2a", outline: "1px dashed #79bbff" },
  });
  private readonly listener = vscode.window.onDidChangeVisibleTextEditors(() => this.paint());
  private redexes: SourceLocation[] = [];
  private selected: SourceLocation[] = [];
  /** Showing a node's source has put another file where the traced one was. */
  private isDisplaced = false;

  /** `column` is where to open a file that is not on the screen. */
  constructor(
    private readonly traced: vscode.Uri,
    private readonly column: vscode.ViewColumn | undefined,
  ) {}

  async showRedexes(redexes: SourceLocation[]): Promise<void> {
    if (JSON.stringify(redexes) === JSON.stringify(this.redexes)) return;
    this.redexes = redexes;
    this.paint();
    const [first] = redexes;
    if (first && this.isDisplaced && isIn(this.traced, first)) await this.open(first);
    if (first) scrollTo(first);
  }

  async reveal(location: SourceLocation | null): Promise<void> {
    this.selected = location ? [location] : [];
    this.paint();
    if (!location) return;
    await this.open(location);
    scrollTo(location);
  }

  clear(): void {
    this.redexes = this.selected = [];
    this.paint();
  }

  dispose(): void {
    for (const each of [this.redexStyle, this.selectedStyle, this.listener]) each.dispose();
  }

  private async open(location: SourceLocation): Promise<void> {
    if (vscode.window.visibleTextEditors.some((editor) => isIn(editor.document.uri, location))) return;
    this.isDisplaced = !isIn(this.traced, location);
    await vscode.window.showTextDocument(vscode.Uri.parse(location.uri), {
      viewColumn: this.column,
      preserveFocus: true,
      preview: true,
    });
  }

  private paint(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const rangesIn = (locations: SourceLocation[]) =>
        locations.filter((location) => isIn(editor.document.uri, location)).map(rangeOf);
      editor.setDecorations(this.redexStyle, rangesIn(this.redexes));
      editor.setDecorations(this.selectedStyle, rangesIn(this.selected));
    }
  }
}

function scrollTo(location: SourceLocation): void {
  const editor = vscode.window.visibleTextEditors.find((each) => isIn(each.document.uri, location));
  // Only its start, or a long expression would push the file sideways.
  const { start } = rangeOf(location);
  editor?.revealRange(new vscode.Range(start, start), vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}

function isIn(file: vscode.Uri, { uri }: SourceLocation): boolean {
  return file.toString() === vscode.Uri.parse(uri).toString();
}

function rangeOf({ range: { start, end } }: SourceLocation): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
