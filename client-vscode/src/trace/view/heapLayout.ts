// The room that the machine's nodes need, and their picture once they have places.
import type { Figure, Link } from "./diagram";
import { labelWidth, withLabelsPlaced } from "./edgeLabels";
import { boundsAround, isBinding, type Layout, type PlacedNode, plus, type Point } from "./geometry";
import { outlineOf, tagRoom } from "./nodeShape";
import { LABELLED_ROW_GAP, route, ROW_GAP } from "./routes";

/** A node with the room that it needs on either side of its centre. */
export interface Box {
  placed: PlacedNode;
  left: number;
  right: number;
}

export const COLUMN_GAP = 24;
// Labels stand part of the way down, where edges are closer together than their ends are.
const LABEL_SPREAD = 1.7;
const LOOP_ROOM = 30;
// Shading, halos and marks reach this far beyond a node.
const BORDER = 18;

export function rowGapFor(links: Link[]): number {
  return links.some(({ label }) => label) ? LABELLED_ROW_GAP : ROW_GAP;
}

export function boxOf({ key, node }: Figure, links: Link[]): Box {
  const outline = outlineOf(node);
  const half = outline.width / 2;
  const least = labelRoom(key, links) / 2;
  const loops = node.edges.some(({ to }) => to === node.id) ? LOOP_ROOM : 0;
  const left = Math.max(half + Math.max(tagRoom(node), loops), least);
  // A parent is given equal room on both sides, or it would sit off the middle of its children.
  const right = node.edges.length > 0 && node.kind !== "closure" ? left : Math.max(half + loops, least);
  return { placed: { key, id: node.id, x: 0, y: 0, ...outline }, left, right };
}

/** `centres` are the boxes', and `detours` the engine's ways round the nodes in between, by link. */
export function heapLayout(boxes: Box[], links: Link[], centres: Point[], detours = new Map<number, Point[]>()): Layout {
  const nodes = new Map(
    boxes.map(({ placed, left, right }, index) => [placed.key, { ...placed, ...plus(centres[index]!, { x: (left - right) / 2, y: 0 }) }]),
  );
  const edges = links.map((link, number) => {
    const { from, to, style, label, closesCycle } = link;
    const detour = closesCycle ? detours.get(number)?.toReversed() : detours.get(number);
    return { from, to, style, label, closesCycle, points: route(link, nodes.get(from)!, nodes.get(to)!, detour) };
  });
  const obstacles = boxes.map(({ placed, left, right }, index) => ({ ...centres[index]!, width: left + right, height: placed.height }));
  const corners = obstacles.flatMap((box) => [-1, 1].map((side) => plus(box, { x: box.width / 2 + BORDER, y: box.height / 2 + BORDER }, side)));
  const withLabelRoom = (point: Point, label: string) => [-1, 1].map((side) => plus(point, { x: labelWidth(label) / 2, y: 0 }, side));
  const curves = edges.flatMap(({ points, label }) => (label ? points.flatMap((point) => withLabelRoom(point, label)) : points));
  return { bounds: boundsAround([...corners, ...curves]), nodes: [...nodes.values()], edges: withLabelsPlaced(edges, obstacles) };
}

/** The labels of fields and alternatives stand side by side, each above its child, so a child is given room for them. */
function labelRoom(key: string, links: Link[]): number {
  const arriving = links.filter(({ to, label, style }) => to === key && label && !isBinding(style));
  return Math.max(0, ...arriving.map(({ label }) => LABEL_SPREAD * labelWidth(label)));
}
