// Places a heap's nodes and routes its edges with Graphviz's dot, which is given only sizes, never text.
import { instance, type Viz } from "@viz-js/viz";
import type { HeapEdge, HeapNode, NodeId } from "./frames";

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** A node with its centre and size. */
export type PlacedNode = Point & Size & { node: HeapNode };

export interface RoutedEdge {
  from: NodeId;
  /** Its place among its node's edges. */
  index: number;
  edge: HeapEdge;
  /** A start, then three points for each cubic Bézier segment. */
  points: Point[];
}

export interface Layout extends Size {
  nodes: Map<NodeId, PlacedNode>;
  edges: RoutedEdge[];
}

interface DotOutput {
  bb: string;
  objects?: { name: string; pos: string }[];
  edges?: { id: string; pos?: string }[];
}

type Link = Omit<RoutedEdge, "points"> & { side: -1 | 0 | 1 };

const POINTS_PER_INCH = 72;
const ROW_GAP = 28;
const COLUMN_GAP = 22;
const PORTS = { [-1]: "sw", 0: "s", 1: "se" };

export class LayoutEngine {
  private constructor(private readonly graphviz: Viz) {}

  static async load(): Promise<LayoutEngine> {
    return new LayoutEngine(await instance());
  }

  layOut(heap: HeapNode[], roots: NodeId[], sizeOf: (node: HeapNode) => Size): Layout {
    const boxes = inReadingOrder(heap, roots).map((node): PlacedNode => ({ node, x: 0, y: 0, ...sizeOf(node) }));
    const nodes = new Map(boxes.map((box) => [box.node.id, box]));
    const links = boxes.flatMap(({ node }) => linksOf(node)).filter(({ edge }) => nodes.has(edge.to));
    const output = JSON.parse(this.graphviz.renderString(toDot(boxes, links), { format: "json0" })) as DotOutput;

    const [, , width = 0, height = 0] = output.bb.split(",").map(Number);
    const toPoint = (text: string): Point => {
      const [x = 0, y = 0] = text.split(",").map(Number);
      return { x, y: height - y };
    };
    for (const { name, pos } of output.objects ?? []) Object.assign(boxes[Number(name)]!, toPoint(pos));
    const splines = new Map(output.edges?.map(({ id, pos }) => [Number(id), pos?.split(" ").map(toPoint)]));
    const edges = links.map(({ side, ...link }, number) => {
      const from = nodes.get(link.from)!;
      const to = nodes.get(link.edge.to)!;
      const spline = splines.get(number);
      return { ...link, points: spline && !isInNextRow(from, to) ? spline : straightLine(from, side, to) };
    });
    return { width, height, nodes, edges };
  }
}

/** Depth first from the roots: dot then keeps the roots on top, and turns upwards only edges that close a cycle. */
function inReadingOrder(heap: HeapNode[], roots: NodeId[]): HeapNode[] {
  const unvisited = new Map(heap.map((node) => [node.id, node]));
  const ordered: HeapNode[] = [];
  const stack = [...roots, ...unvisited.keys()].reverse();
  for (let id = stack.pop(); id !== undefined; id = stack.pop()) {
    const node = unvisited.get(id);
    if (!node) continue;
    unvisited.delete(id);
    ordered.push(node);
    stack.push(...node.edges.map(({ to }) => to).reverse());
  }
  return ordered;
}

/** Edges leave by the left, middle or right, so their order can be read even where sharing makes them cross. */
function linksOf({ id, edges }: HeapNode): Link[] {
  const middle = (edges.length - 1) / 2;
  return edges.map((edge, index) => ({ from: id, index, edge, side: Math.sign(index - middle) as Link["side"] }));
}

function toDot(boxes: PlacedNode[], links: Link[]): string {
  const inches = (points: number) => (points / POINTS_PER_INCH).toFixed(3);
  const numbers = new Map(boxes.map(({ node }, number) => [node.id, number]));
  return [
    `digraph { ordering=out; ranksep=${inches(ROW_GAP)}; nodesep=${inches(COLUMN_GAP)}`,
    'node [shape=ellipse, fixedsize=true, label=""]; edge [dir=none]',
    ...boxes.map(({ width, height }, number) => `${number} [width=${inches(width)}, height=${inches(height)}]`),
    ...links.map(({ from, edge, side }, id) => `${numbers.get(from)}:${PORTS[side]} -> ${numbers.get(edge.to)} [id=${id}]`),
    "}",
  ].join("\n");
}

function isInNextRow(from: PlacedNode, to: PlacedNode): boolean {
  const gap = to.y - to.height / 2 - (from.y + from.height / 2);
  return gap > 0 && gap < ROW_GAP * 1.5;
}

/** Nothing lies between neighbouring rows, and there a straight line reads better than dot's curve. */
function straightLine(from: PlacedNode, side: number, to: PlacedNode): Point[] {
  const start = onRim(from, side, (side * Math.PI) / 5, 1);
  const approach = Math.atan2(start.x - to.x, to.y - start.y);
  const end = onRim(to, 0, Math.max(-0.7, Math.min(0.7, approach)), -1);
  return [0, 1 / 3, 2 / 3, 1].map((t) => ({ x: start.x + (end.x - start.x) * t, y: start.y + (end.y - start.y) * t }));
}

/** A point on a pill's lower (1) or upper (-1) rim, `angle` from the vertical, at its left, middle or right. */
function onRim({ x, y, width, height }: PlacedNode, side: number, angle: number, half: 1 | -1): Point {
  const radius = height / 2;
  const reach = width / 2 - radius;
  const across = Math.sin(angle) * radius;
  const onFlat = side === 0 && Math.abs(across) < reach;
  return { x: x + side * reach + across, y: y + half * radius * (onFlat ? 1 : Math.cos(angle)) };
}
