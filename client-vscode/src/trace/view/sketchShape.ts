// How a node of a sketch looks: a value is a filled box, and a suspension is round and dashed.
import { svg } from "../../common/dom";
import { abbreviate } from "../../common/plainText";
import type { Point } from "./geometry";
import { HALO, type Outline, outlineRect, type Roles, rootMark } from "./outline";
import { type DrawnEdge, type DrawnNode, POINTER } from "./sketch";
import { textWidth } from "./textWidth";

export type SketchLook = Pick<DrawnNode, "kind" | "label" | "name" | "state" | "edges" | "sketch">;

export const SKETCH_HEIGHT = 26;
const LABEL_SIZE = 14;
const TAG_SIZE = 12;
const LONGEST_TAG = 20;

export function isValue({ kind, state }: SketchLook): boolean {
  return state === "evaluated" || kind === "pair" || kind === "constructor";
}

export function sketchDescription(node: SketchLook): string {
  if (isValue(node)) return node.kind === "pair" ? "list cell" : "value";
  return node.state === "running" ? "being evaluated" : "suspended";
}

export function sketchOutline(node: SketchLook): Outline {
  const width = Math.round(textWidth(node.label, LABEL_SIZE)) + (isValue(node) ? 14 : 20);
  return { width: Math.max(SKETCH_HEIGHT, width), height: SKETCH_HEIGHT, radius: isValue(node) ? 2 : SKETCH_HEIGHT / 2 };
}

/** Of the name, which stands above the node's left end. */
export function tagWidth(node: SketchLook): number {
  return textWidth(tagOf(node), TAG_SIZE);
}

/** How far from its centre edges arrive on top of the node, clear of its name. */
export function entryOf(node: SketchLook): number {
  const half = sketchOutline(node).width / 2;
  return Math.max(0, Math.min(half - 7, tagWidth(node) + 8 - half));
}

/** Where an edge starts, from the node's centre: on its dot, or else on the rim below its name. */
export function portOf(node: SketchLook, { anchor }: DrawnEdge): Point {
  const { start = 0, end = 0 } = anchor ?? {};
  const x = (offsetIn(node, start) + offsetIn(node, end)) / 2;
  return { x, y: node.label.slice(start, end) === POINTER ? 0 : SKETCH_HEIGHT / 2 };
}

export function sketchParts(node: SketchLook, roles: Roles): SVGElement[] {
  const outline = sketchOutline(node);
  const top = -outline.height / 2;
  const divider = node.sketch?.divider;
  const parts: SVGElement[] = [];
  if (roles.root) parts.push(rootMark(entryOf(node), top - (roles.redex ? HALO : 0)));
  if (roles.redex) parts.push(outlineRect("halo", outline, HALO));
  parts.push(outlineRect("body", outline, 0));
  if (divider !== undefined) parts.push(svg("path", { class: "divider", d: `M${offsetIn(node, divider)},${top}V${-top}` }));
  // Stretched to the width that was reckoned, so that dots and edges meet in any font.
  parts.push(svg("text", { class: "label", y: 4.8, textLength: textWidth(node.label, LABEL_SIZE) }, node.label));
  for (const { x, y } of node.edges.map((edge) => portOf(node, edge)))
    if (y === 0) parts.push(svg("circle", { class: "pointer", cx: x, r: 3.2 }));
  if (tagOf(node)) parts.push(svg("text", { class: "name", x: -outline.width / 2, y: top - (roles.redex ? 8 : 4) }, tagOf(node)));
  return parts;
}

function offsetIn({ label }: SketchLook, index: number): number {
  return textWidth(label.slice(0, index), LABEL_SIZE) - textWidth(label, LABEL_SIZE) / 2;
}

function tagOf({ name, label }: SketchLook): string {
  return name === null || name === label ? "" : abbreviate(name, LONGEST_TAG);
}
