// How one node looks, and how much room it needs.
import { svg } from "./dom";
import type { HeapNode } from "./frames";
import type { PlacedNode, Size } from "./layout";

const HEIGHT = 28;
const PADDING = 16;
const HALO = 5;
const LONGEST_LABEL = 24;
// Of the monospace fonts in trace.css.
const LABEL_CHARACTER_WIDTH = 8.5;

export function nodeSize(node: HeapNode): Size {
  return { width: Math.max(HEIGHT, columns(shortened(caption(node))) * LABEL_CHARACTER_WIDTH + PADDING), height: HEIGHT };
}

export function nodeClasses(node: HeapNode, isRedex: boolean): string {
  const flags = Object.entries({ redex: isRedex, fresh: node.fresh, folded: node.folded, cut: node.cut });
  return ["node", node.kind, node.state, ...flags.filter(([, on]) => on).map(([name]) => name)].join(" ");
}

/** The node's parts, around the origin. */
export function nodeParts({ node, width, height }: PlacedNode, isRedex: boolean, nameSide: -1 | 1): SVGElement[] {
  const radius = node.kind === "substitution" || node.kind === "closure" ? 4 : height / 2;
  const outline = (name: string, margin: number) =>
    svg("rect", {
      class: name,
      x: -width / 2 - margin,
      y: -height / 2 - margin,
      width: width + 2 * margin,
      height: height + 2 * margin,
      rx: radius + margin,
    });
  const parts: SVGElement[] = [svg("title", {}, tooltip(node))];
  if (isRedex) parts.push(outline("halo", HALO));
  parts.push(outline("body", 0), svg("text", { class: "label" }, shortened(caption(node))));
  if (node.name !== null && !node.folded && node.name !== node.label) {
    const place = { x: nameSide * (width / 2 + (isRedex ? HALO : -2)), y: -height / 2 - 3 };
    parts.push(svg("text", { class: nameSide < 0 ? "name on-left" : "name", ...place }, shortened(node.name)));
  }
  if (node.cut) parts.push(svg("text", { class: "more", y: height / 2 + 10 }, "⋮"));
  return parts;
}

/** A folded function is drawn as its name; an operator as (+), to tell it from the primitive node inside it. */
function caption({ label, name, folded }: HeapNode): string {
  if (!folded || name === null) return label;
  return /^[\p{L}_(]/u.test(name) ? name : `(${name})`;
}

function tooltip({ label, name, kind, state, cut, detail }: HeapNode): string {
  const heading = name === null || name === label ? label : `${name} = ${label}`;
  return [heading, `${kind}, ${state}`, ...detail, ...(cut ? ["Its children are not shown."] : [])].join("\n");
}

function shortened(text: string): string {
  const characters = [...text];
  return characters.length > LONGEST_LABEL ? `${characters.slice(0, LONGEST_LABEL - 1).join("")}…` : text;
}

/** East Asian characters and emoji take two columns. */
function columns(text: string): number {
  return [...text].reduce((total, character) => total + (character.codePointAt(0)! >= 0x2e80 ? 2 : 1), 0);
}
