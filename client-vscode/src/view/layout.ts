// Places a heap's nodes with Graphviz's dot, which is given only sizes, never text.
import { instance, type Viz } from "@viz-js/viz";
import { diagramOf, type Link } from "./diagram";
import type { Frame, HeapNode } from "./frames";
import type { Bounds, Layout, PlacedNode, Point } from "./geometry";
import { NODE_HEIGHT, outlineOf, tagRoom } from "./nodeShape";
import { route, ROW_GAP } from "./routes";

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

const POINTS_PER_INCH = 72;
const COLUMN_GAP = 24;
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
    const boxes = figures.map(({ key, node }) => boxOf(key, node));
    const output = JSON.parse(this.graphviz.renderString(toDot(boxes, links), { format: "json0" })) as DotOutput;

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
    return { bounds: boundsOf(boxes, edges.flatMap(({ points }) => points)), nodes: [...nodes.values()], edges };
  }
}

function boxOf(key: string, node: HeapNode): Box {
  const outline = outlineOf(node);
  const half = outline.width / 2;
  const loops = node.edges.some(({ to }) => to === node.id) ? LOOP_ROOM : 0;
  const left = half + Math.max(tagRoom(node), loops);
  // A parent is given equal room on both sides, or it would sit off the middle of its children.
  const right = node.edges.length > 0 && node.kind !== "closure" ? left : half + loops;
  return { placed: { key, id: node.id, x: 0, y: 0, ...outline }, left, right };
}

function toPoint(text: string): Point {
  const [x = 0, y = 0] = text.split(",").map(Number);
  return { x, y: -y };
}

function toDot(boxes: Box[], links: Link[]): string {
  const inches = (points: number) => (points / POINTS_PER_INCH).toFixed(3);
  const numbers = new Map(boxes.map(({ placed }, number) => [placed.key, number]));
  const statement = ({ from, to, slot, style, closesCycle }: Link, id: number) => {
    const side = slot < 0 ? "w" : "e";
    // Turned round here, so that it is this edge of the cycle that climbs, and on the outside.
    if (closesCycle) return `${numbers.get(to)}:n${side} -> ${numbers.get(from)}:s${side} [id=${id}, weight=0]`;
    const port = style === "bound" ? ":e" : Math.abs(slot) === 1 ? `:s${side}` : "";
    return `${numbers.get(from)}${port} -> ${numbers.get(to)} [id=${id}, weight=${style === "substituted" ? 4 : 1}]`;
  };
  const order = ({ closesCycle, slot }: Link) => (closesCycle ? (slot < 0 ? -1 : 1) : 0);
  const rowGap = links.some(({ label }) => label) ? ROW_GAP * 1.5 : ROW_GAP;
  return [
    `digraph { ordering=out; ranksep=${inches(rowGap)}; nodesep=${inches(COLUMN_GAP)}`,
    `node [shape=ellipse, fixedsize=true, label="", height=${inches(NODE_HEIGHT)}]; edge [dir=none]`,
    ...boxes.map(({ left, right }, number) => `${number} [width=${inches(left + right)}]`),
    ...[...links.entries()]
      .filter(([, { from, to }]) => from !== to)
      .sort(([, a], [, b]) => order(a) - order(b))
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
  const [xs, ys] = (["x", "y"] as const).map((axis) => [...corners, ...curves].map((point) => point[axis])) as [number[], number[]];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return { x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y };
}
