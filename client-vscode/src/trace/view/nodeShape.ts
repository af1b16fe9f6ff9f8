// How one node looks, and how much room it needs. Every mark has a shape of its own as well as a colour.
import { svg } from "../../common/dom";
import { abbreviate } from "../../common/plainText";
import type { HeapNode } from "./frames";
import { isPatternVariable } from "./matching";
import { HALO, type Outline, outlineRect, type Roles, rootMark } from "./outline";
import type { DrawnNode } from "./sketch";
import { isValue, sketchParts } from "./sketchShape";
import { textWidth } from "./textWidth";

export type Look = Omit<DrawnNode, "id" | "depth" | "memo" | "location">;

export const NODE_HEIGHT = 28;
const LABEL_SIZE = 14;
const TAG_SIZE = 12;
const TAG_GAP = 8;
const LONGEST_LABEL = 44;
const LONGEST_TAG = 20;

const BADGES = {
  evaluated: "M-2.6,0.2l1.8,2l3.4,-4",
  blocked: "M-3,0h6",
  running: "M-1.4,-2.4l3.8,2.4l-3.8,2.4z",
  open: "M-2.6,0h5.2M0,-2.6v5.2",
  fold: "M-2.6,0h5.2",
};
// Anything else is a value by its shape, and a tick on each would be noise.
const COMPUTATIONS: HeapNode["kind"][] = ["application", "substitution", "indirection", "closure", "primitive"];

export function outlineOf(node: Look): Outline {
  const isBox = node.folded || ["substitution", "closure", "atom"].includes(node.kind);
  const width = Math.max(NODE_HEIGHT, Math.round(textWidth(caption(node), LABEL_SIZE)) + (isBox ? 14 : 12));
  return { width, height: NODE_HEIGHT, radius: node.kind === "substitution" ? 1 : isBox ? 6 : NODE_HEIGHT / 2 };
}

/** The room that the node's name takes on its left. */
export function tagRoom(node: Look): number {
  const text = tag(node);
  return text ? textWidth(text, TAG_SIZE) + TAG_GAP : 0;
}

export function nodeClasses(node: Look, { redex, opened }: Roles): string {
  const flags = Object.entries({ redex, opened, fresh: node.fresh, folded: node.folded, cut: node.cut, unbound: isPatternVariable(node) });
  const sketch = node.sketch ? ["sketch", isValue(node) ? "value" : "suspension"] : [];
  return ["node", node.kind, node.state, ...sketch, ...flags.filter(([, on]) => on).map(([name]) => name)].join(" ");
}

/** The node's parts, around the origin. */
export function nodeParts(node: Look, roles: Roles): SVGElement[] {
  if (node.sketch) return sketchParts(node, roles);
  const outline = outlineOf(node);
  const [right, bottom] = [outline.width / 2, outline.height / 2];
  const corner = right - outline.radius / 5;
  const parts: SVGElement[] = [];
  if (roles.root) parts.push(rootMark(0, -bottom - (roles.redex ? HALO : 0)));
  if (node.cut) parts.push(cutMark(bottom, cutSide(node)));
  if (roles.redex) parts.push(outlineRect("halo", outline, HALO));
  parts.push(outlineRect("body", outline, 0), svg("text", { class: "label", y: 4.8 }, caption(node)));
  if (tag(node)) parts.push(svg("text", { class: "name", x: -right - TAG_GAP, y: 4 }, tag(node)));
  const state = markedState(node);
  // Edges arrive on the shoulder of a round node, so its badge sits lower.
  if (state) parts.push(outline.radius === bottom ? badge(state, right + 2, -3) : badge(state, corner, 2 - bottom));
  if (node.folded || roles.opened) parts.push(badge(node.folded ? "open" : "fold", corner, bottom - 2));
  return parts;
}

export function markedState({ state, kind, folded }: Look): Exclude<HeapNode["state"], "unevaluated"> | undefined {
  if (state === "unevaluated") return undefined;
  return state !== "evaluated" || (!folded && COMPUTATIONS.includes(kind)) ? state : undefined;
}

export function badge(name: keyof typeof BADGES, x: number, y: number): SVGElement {
  const isButton = name === "open" || name === "fold";
  const disc = isButton ? svg("rect", { x: -4.5, y: -4.5, width: 9, height: 9, rx: 1.5 }) : svg("circle", { r: 5.5 });
  return svg("g", { class: `badge is-${name}`, transform: `translate(${x},${y})` }, disc, svg("path", { d: BADGES[name] }));
}

/** Where the missing children would be: below, or across from one that is shown. */
export function cutSide({ cut, edges: [shown] }: Look): number {
  if (!cut || !shown) return 0;
  return shown.role === "argument" || shown.role === "tail" ? -1 : 1;
}

function cutMark(bottom: number, side: number): SVGElement {
  return svg(
    "g",
    { transform: `rotate(${-50 * side})` },
    svg("path", { class: "stump", d: `M0,${bottom - 6}l-13,21l4.3,3l4.3,-3l4.4,3l4.4,-3l4.3,3l4.3,-3z` }),
    svg("path", { class: "ellipsis", d: `M-5,${bottom + 9}h0.1M0,${bottom + 9}h0.1M5,${bottom + 9}h0.1` }),
  );
}

function caption(node: Look): string {
  return abbreviate(node.folded ? (node.name ?? node.label) : node.label, LONGEST_LABEL);
}

function tag(node: Look): string {
  const text = node.address ?? node.name ?? "";
  return text === (node.folded ? (node.name ?? node.label) : node.label) ? "" : abbreviate(text, LONGEST_TAG);
}
