// Places a heap's nodes with Graphviz's dot, which is given only sizes, never text.
import { instance, type Viz } from "@viz-js/viz";
import { clutterOf } from "./clutter";
import { diagramOf, type Figure, type Link } from "./diagram";
import { labelWidth, withLabelsPlaced } from "./edgeLabels";
import type { Frame, HeapNode } from "./frames";
import { type Bounds, isBinding, type Layout, type PlacedNode, plus, type Point } from "./geometry";
import { NODE_HEIGHT, outlineOf, tagRoom } from "./nodeShape";
import { LABELLED_ROW_GAP, route, ROW_GAP } from "./routes";

interface DotOutput {
  objects?: { name: string; pos: string }[];
  edges?: { id: string; pos?: string }[];
}

/** A node with the room that it needs on either side of its centre. */
interface Box {
  placed: PlacedNode;
  left: number;
  right: number;
}

/** Ways of treating shared nodes, which are what make edges cross. */
interface Arrangement {
  /** How many rows a shared node lies below its lowest parent. */
  sharedDrop: number;
  /** Whether its parents may swap their children. Their edges still leave on their own sides. */
  freeOrder: boolean;
  /** Whether it pulls on its parents less than other children do. */
  lightSharing: boolean;
}

const USUAL: Arrangement = { sharedDrop: 1, freeOrder: false, lightSharing: true };
const ALTERNATIVES: Arrangement[] = [
  { sharedDrop: 2, freeOrder: false, lightSharing: true },
  { sharedDrop: 1, freeOrder: true, lightSharing: true },
  { sharedDrop: 2, freeOrder: true, lightSharing: false },
];
// A small graph is studied closely, and is cheap to lay out again.
const MOST_FIGURES_TO_REARRANGE = 50;
// A small gain is not worth a picture that rearranges itself at every step.
const WORTHWHILE_GAIN = 0.4;
const POINTS_PER_INCH = 72;
const COLUMN_GAP = 24;
// Labels stand part of the way down, where edges are closer together than their ends are.
const LABEL_SPREAD = 1.7;
const LOOP_ROOM = 30;
// Shading, halos and marks reach this far beyond a node.
const BORDER = 18;

export class LayoutEngine {
  private constructor(private readonly graphviz: Viz) {}

  static async load(): Promise<LayoutEngine> {
    return new LayoutEngine(await instance());
  }

  layOut({ nodes: heap, roots }: Pick<Frame, "nodes" | "roots">): Layout {
    const { figures, links } = diagramOf(heap, roots);
    let best = this.arrange(figures, links, USUAL);
    if (figures.length > MOST_FIGURES_TO_REARRANGE) return best;
    let least = clutterOf(best);
    for (const arrangement of ALTERNATIVES) {
      if (least.faults === 0) break;
      const layout = this.arrange(figures, links, arrangement);
      const clutter = clutterOf(layout);
      if (clutter.total < least.total - WORTHWHILE_GAIN) [best, least] = [layout, clutter];
    }
    return best;
  }

  private arrange(figures: Figure[], links: Link[], arrangement: Arrangement): Layout {
    const boxes = figures.map(({ key, node }) => boxOf(key, node, labelRoom(key, links)));
    const output = JSON.parse(this.graphviz.renderString(toDot(boxes, links, arrangement), { format: "json0" })) as DotOutput;

    for (const { name, pos } of output.objects ?? []) {
      const { placed, left, right } = boxes[Number(name)]!;
      const { x, y } = toPoint(pos);
      Object.assign(placed, { x: x + (left - right) / 2, y });
    }
    const nodes = new Map(boxes.map(({ placed }) => [placed.key, placed]));
    const splines = new Map(output.edges?.map(({ id, pos }) => [Number(id), pos?.split(" ").map(toPoint)]));
    const edges = links.map((link, number) => {
      const { from, to, style, label, closesCycle } = link;
      const detour = closesCycle ? splines.get(number)?.reverse() : splines.get(number);
      return { from, to, style, label, closesCycle, points: route(link, nodes.get(from)!, nodes.get(to)!, detour) };
    });
    const obstacles = boxes.map(({ placed, left, right }) => ({
      ...placed,
      x: placed.x + (right - left) / 2,
      width: left + right,
    }));
    const withLabelRoom = (point: Point, label: string) =>
      [-1, 1].map((side) => plus(point, { x: (side * labelWidth(label)) / 2, y: 0 }));
    const bounds = boundsOf(
      boxes,
      edges.flatMap(({ points, label }) => (label ? points.flatMap((point) => withLabelRoom(point, label)) : points)),
    );
    return { bounds, nodes: [...nodes.values()], edges: withLabelsPlaced(edges, obstacles) };
  }
}

/** The labels of fields and alternatives stand side by side, each above its child, so a child is given room for them. */
function labelRoom(key: string, links: Link[]): number {
  const arriving = links.filter(({ to, label, style }) => to === key && label && !isBinding(style));
  return Math.max(0, ...arriving.map(({ label }) => LABEL_SPREAD * labelWidth(label)));
}

function boxOf(key: string, node: HeapNode, leastWidth: number): Box {
  const outline = outlineOf(node);
  const half = outline.width / 2;
  const loops = node.edges.some(({ to }) => to === node.id) ? LOOP_ROOM : 0;
  const left = Math.max(half + Math.max(tagRoom(node), loops), leastWidth / 2);
  // A parent is given equal room on both sides, or it would sit off the middle of its children.
  const right = node.edges.length > 0 && node.kind !== "closure" ? left : Math.max(half + loops, leastWidth / 2);
  return { placed: { key, id: node.id, x: 0, y: 0, ...outline }, left, right };
}

function toPoint(text: string): Point {
  const [x = 0, y = 0] = text.split(",").map(Number);
  return { x, y: -y };
}

function toDot(boxes: Box[], links: Link[], { sharedDrop, freeOrder, lightSharing }: Arrangement): string {
  const inches = (points: number) => (points / POINTS_PER_INCH).toFixed(3);
  const numbers = new Map(boxes.map(({ placed }, number) => [placed.key, number]));
  const firstLinks = new Map(links.toReversed().map((link) => [link.to, link]));
  const shared = new Set(links.filter((link) => !link.closesCycle && firstLinks.get(link.to) !== link).map(({ to }) => to));
  // Bindings are told apart by their labels, so their order never matters.
  const isFree = ({ to, style, closesCycle }: Link) => isBinding(style) || (freeOrder && (closesCycle || shared.has(to)));
  const unordered = new Set(links.filter(isFree).map(({ from }) => from));
  const statement = ({ from, to, slot, style, closesCycle, flank }: Link, id: number) => {
    const port = style === "bound" ? ":e" : Math.abs(slot) === 1 ? (slot < 0 ? ":sw" : ":se") : "";
    // Turned round here, so that it is this edge of the cycle that climbs, and on the outside.
    if (closesCycle)
      return `${numbers.get(to)}:${flank < 0 ? "w" : "e"} -> ${numbers.get(from)}${port || ":s"} [id=${id}, weight=0]`;
    const weight = style === "substituted" ? 8 : lightSharing && shared.has(to) ? 1 : 4;
    return `${numbers.get(from)}${port} -> ${numbers.get(to)} [id=${id}, weight=${weight}, minlen=${shared.has(to) ? sharedDrop : 1}]`;
  };
  const rowGap = links.some(({ label }) => label) ? LABELLED_ROW_GAP : ROW_GAP;
  return [
    `digraph { ranksep=${inches(rowGap)}; nodesep=${inches(COLUMN_GAP)}`,
    `node [shape=ellipse, fixedsize=true, label="", height=${inches(NODE_HEIGHT)}]; edge [dir=none]`,
    ...boxes.map(
      ({ placed, left, right }, number) =>
        `${number} [width=${inches(left + right)}${unordered.has(placed.key) ? "" : ", ordering=out"}]`,
    ),
    ...[...links.entries()]
      .filter(([, { from, to }]) => from !== to)
      .sort(([, a], [, b]) => a.flank - b.flank)
      .map(([id, link]) => statement(link, id)),
    "}",
  ].join("\n");
}

function boundsOf(boxes: Box[], curves: Point[]): Bounds {
  if (boxes.length === 0) return { x: 0, y: 0, width: 1, height: 1 };
  const corners = boxes.flatMap(({ placed: { x, y, height }, left, right }) => [
    { x: x - left - BORDER, y: y - height / 2 - BORDER },
    { x: x + right + BORDER, y: y + height / 2 + BORDER },
  ]);
  const [xs, ys] = (["x", "y"] as const).map((axis) => [...corners, ...curves].map((point) => point[axis])) as [
    number[],
    number[],
  ];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
}
