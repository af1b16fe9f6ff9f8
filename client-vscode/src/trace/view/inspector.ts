// A card about the selected node, with a substitution's memo-table.
import { html } from "../../common/dom";
import type { NodeId } from "./frames";
import { isPatternVariable } from "./matching";
import type { DrawnNode } from "./sketch";
import { sketchDescription } from "./sketchShape";

export class Inspector {
  readonly element = html("aside", { class: "inspector", "aria-label": "Selected node", "aria-live": "polite" });

  /** `point` is told which nodes to pick out in the graph. */
  constructor(private readonly point: (rows: { from: NodeId; to: NodeId }[]) => void) {}

  show(node: DrawnNode | undefined): void {
    this.element.replaceChildren();
    if (!node) return;
    const names = [...new Set([node.address, node.name])].filter((name) => name && name !== node.label);
    const kind = isPatternVariable(node) ? "pattern variable" : node.kind;
    this.element.append(
      html("code", {}, [...names, node.label].join(" = ")),
      html("p", { class: "note" }, node.sketch ? sketchDescription(node) : `${kind} · ${node.state} · depth ${node.depth}`),
      ...node.detail.map((line) => html("p", {}, line)),
      ...(node.memo ? this.memoTable(node.memo) : []),
    );
  }

  private memoTable(memo: NonNullable<DrawnNode["memo"]>): HTMLElement[] {
    const rows = memo.map((row) => {
      const item = html("li", {}, row.text);
      item.addEventListener("pointerenter", () => this.point([row]));
      item.addEventListener("pointerleave", () => this.point(memo));
      return item;
    });
    const note = memo.length > 0 ? "original (dotted) ↦ copy (dashed)" : "Empty: nothing has been copied yet.";
    return [html("h2", {}, "Memo-table"), html("ul", { class: "memo" }, ...rows), html("p", { class: "note" }, note)];
  }
}
