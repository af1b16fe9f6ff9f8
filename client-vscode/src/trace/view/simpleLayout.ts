// The layout for when Graphviz takes too long: a tree of each node's first parent, with other edges drawn straight across.
import { diagramOf } from "./diagram";
import type { Layout, Point } from "./geometry";
import { boxOf, COLUMN_GAP, heapLayout, rowGapFor } from "./heapLayout";
import { NODE_HEIGHT } from "./nodeShape";
import { type Heap, isSketched } from "./sketch";
import { SKETCH_COLUMN_GAP, SKETCH_ROW_GAP, sketchLayout } from "./sketchLayout";
import { waysToGather } from "./sketchRows";
import { SKETCH_HEIGHT } from "./sketchShape";

export function simpleLayout(heap: Heap): Layout {
  if (isSketched(heap)) {
    const gathered = waysToGather(heap).at(-1)!;
    const widths = gathered.rows.map(({ width }) => width + SKETCH_COLUMN_GAP);
    const joins = gathered.pointers.filter(({ course }) => course !== "up").map(({ from, to }) => [from.row, to.row] as const);
    return sketchLayout(gathered, asTree(widths, joins, SKETCH_HEIGHT + SKETCH_ROW_GAP));
  }
  const { figures, links } = diagramOf(heap.nodes, heap.roots);
  const boxes = figures.map((figure) => boxOf(figure, links));
  const numbers = new Map(figures.map(({ key }, number) => [key, number]));
  const joins = links.filter(({ closesCycle }) => !closesCycle).map(({ from, to }) => [numbers.get(from)!, numbers.get(to)!] as const);
  const widths = boxes.map(({ left, right }) => left + right + COLUMN_GAP);
  return heapLayout(boxes, links, asTree(widths, joins, NODE_HEIGHT + rowGapFor(links)));
}

/** The centre of each item. `joins` lead from parents to children, and form no cycle but a loop on one item. */
function asTree(widths: number[], joins: (readonly [number, number])[], levelHeight: number): Point[] {
  const children = widths.map((): number[] => []);
  const tops = new Set(widths.keys());
  for (const [parent, child] of joins) if (parent !== child && tops.delete(child)) children[parent]!.push(child);

  const centres: Point[] = [];
  // How far each level is filled. A subtree tucks in under its neighbour, or a long spine would run off sideways.
  const filled: number[] = [];
  function place(item: number, level: number, wanted: number): void {
    const half = widths[item]! / 2;
    const x = Math.max(wanted, (filled[level] ?? -Infinity) + half);
    centres[item] = { x, y: level * levelHeight };
    filled[level] = x + half;
    let left = x - children[item]!.reduce((sum, child) => sum + widths[child]!, 0) / 2;
    for (const child of children[item]!) {
      place(child, level + 1, left + widths[child]! / 2);
      left += widths[child]!;
    }
  }
  for (const top of tops) place(top, 0, 0);
  return centres;
}
