// Decides what a picture of the heap holds, before anything has a place.
import { abbreviate } from "../../common/plainText";
import type { HeapEdge, HeapNode, NodeId } from "./frames";
import type { EdgeStyle } from "./geometry";
import { isAlternative, isPatternVariable } from "./matching";
import type { DrawnEdge, DrawnNode } from "./sketch";

export interface Figure {
  key: string;
  node: DrawnNode;
}

export interface Link {
  from: string;
  to: string;
  edge: DrawnEdge;
  /** Where it leaves its node, from -1 on the left to 1 on the right. */
  slot: number;
  style: EdgeStyle;
  label: string;
  closesCycle: boolean;
  /** The side, -1 or 1, on which a cycle climbs back: the one by which it came down. */
  flank: number;
}

const LONGEST_LABEL = 14;
const MOST_ROUTED_ARRIVALS = 12;
// By role, so that an edge keeps its side when its sibling is cut off.
const SLOTS: Partial<Record<HeapEdge["role"], number>> = { function: -1, head: -1, argument: 1, tail: 1, body: 0, binding: 0 };

/** Walks depth first from the roots, so that only the edges that close a cycle need point upwards. */
export function diagramOf(heap: DrawnNode[], roots: NodeId[]): { figures: Figure[]; links: Link[] } {
  const nodes = new Map(heap.map((node) => [node.id, node]));
  const figures: Figure[] = [];
  const links: Link[] = [];
  const drawn = new Set<NodeId>();
  // The nodes above the one being visited, each with the slot by which the walk left it.
  const ancestors = new Map<NodeId, number>();

  function flankFrom(top: NodeId): number {
    const descent = [...ancestors.values()].slice([...ancestors.keys()].indexOf(top));
    return Math.sign(descent.find((slot) => slot !== 0) ?? 1);
  }

  function visit(node: DrawnNode, key: string): void {
    figures.push({ key, node });
    drawn.add(node.id);
    node.edges.forEach((edge, index) => {
      const child = nodes.get(edge.to);
      if (!child) return;
      const isCopy = isDrawnAtEachUse(child);
      const to = isCopy ? `${child.id}@${node.id}.${index}` : String(child.id);
      const slot = SLOTS[edge.role] ?? (node.edges.length > 1 ? (2 * index) / (node.edges.length - 1) - 1 : 0);
      ancestors.set(node.id, slot);
      const closesCycle = ancestors.has(child.id);
      links.push({ from: key, to, edge, slot, ...styleOf(node, edge), closesCycle, flank: closesCycle ? flankFrom(child.id) : 0 });
      if (isCopy || !drawn.has(child.id)) visit(child, to);
    });
    ancestors.delete(node.id);
  }

  // In a graph that is cut off, pieces may hang from no root. Each is entered from its top.
  const children = new Set(heap.flatMap(({ edges }) => edges.map(({ to }) => to)));
  const tops = heap.map(({ id }) => id).filter((id) => !children.has(id));
  for (const id of [...roots, ...tops, ...heap.filter((node) => !isDrawnAtEachUse(node)).map((node) => node.id)]) {
    const node = nodes.get(id);
    if (node && !drawn.has(id)) visit(node, String(id));
  }
  return { figures, links };
}

/**
 * The numbers of the links that the layout engine need not route, given where each one leads. Steering a crowd of edges
 * to one node takes it seconds, so it is told only of the first, and the rest are drawn straight across.
 */
export function crowdAmong(targets: string[]): Set<number> {
  const arrivals = new Map<string, number[]>();
  targets.forEach((target, number) => arrivals.set(target, [...(arrivals.get(target) ?? []), number]));
  return new Set([...arrivals.values()].flatMap((numbers) => (numbers.length > MOST_ROUTED_ARRIVALS ? numbers.slice(1) : [])));
}

/** Its label says all that there is to say about such a node, and edges from every use would hide the sharing that matters. */
function isDrawnAtEachUse({ folded, kind, edges, cut }: HeapNode): boolean {
  return edges.length === 0 && !cut && (folded || ["primitive", "variable", "atom"].includes(kind));
}

function styleOf(node: HeapNode, edge: HeapEdge): Pick<Link, "style" | "label"> {
  const { role, label: whole = "" } = edge;
  const label = abbreviate(whole, LONGEST_LABEL);
  if (node.kind === "substitution") return { style: role === "argument" ? "bound" : "substituted", label };
  if (isAlternative(node, edge)) return { style: "alternative", label };
  if (isPatternVariable(node)) return { style: "awaited", label };
  if (role !== "binding") return { style: "plain", label };
  // The server brackets a variable that the closure holds on to but never uses.
  return { style: /^\(.*\)$/.test(whole) ? "unneeded" : "binding", label };
}
