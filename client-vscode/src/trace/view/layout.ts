// Places a heap's nodes with Graphviz's dot, which is given only sizes, never text.
import { instance, type Viz } from "@viz-js/viz";
import { clutterOf } from "./clutter";
import { crowdAmong, diagramOf, type Link } from "./diagram";
import { isBinding, type Layout, type Point } from "./geometry";
import { type Box, boxOf, COLUMN_GAP, heapLayout, rowGapFor } from "./heapLayout";
import { NODE_HEIGHT } from "./nodeShape";
import { type Heap, isSketched } from "./sketch";
import { sketchAsDot, sketchLayout } from "./sketchLayout";
import { waysToGather } from "./sketchRows";

interface DotOutput {
  objects?: { name: string; pos: string }[];
  edges?: { id?: string; pos?: string }[];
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
// Of the graph's pane, beside the source.
const USUAL_ASPECT = 1.6;
const POINTS_PER_INCH = 72;

export class LayoutEngine {
  private constructor(private readonly graphviz: Viz) {}

  static async load(): Promise<LayoutEngine> {
    return new LayoutEngine(await instance());
  }

  layOut(heap: Heap): Layout {
    if (!isSketched(heap)) return this.layOutMachine(heap);
    const layouts = waysToGather(heap).map((rows) => sketchLayout(rows, ...this.run(sketchAsDot(rows))));
    const extent = ({ bounds }: Layout) => Math.max(bounds.width, bounds.height * USUAL_ASPECT);
    return layouts.reduce((best, layout) => (extent(layout) < extent(best) ? layout : best));
  }

  private layOutMachine({ nodes, roots }: Heap): Layout {
    const { figures, links } = diagramOf(nodes, roots);
    const boxes = figures.map((figure) => boxOf(figure, links));
    const arrange = (arrangement: Arrangement) => heapLayout(boxes, links, ...this.run(toDot(boxes, links, arrangement)));
    let best = arrange(USUAL);
    if (figures.length > MOST_FIGURES_TO_REARRANGE) return best;
    let least = clutterOf(best);
    for (const arrangement of ALTERNATIVES) {
      if (least.faults === 0) break;
      const layout = arrange(arrangement);
      const clutter = clutterOf(layout);
      if (clutter.total < least.total - WORTHWHILE_GAIN) [best, least] = [layout, clutter];
    }
    return best;
  }

  /** `dot` names its nodes by number, and gives a number to each edge whose course it wants. */
  private run(dot: string): [centres: Point[], detours: Map<number, Point[]>] {
    const { objects = [], edges = [] } = JSON.parse(this.graphviz.renderString(dot, { format: "json0" })) as DotOutput;
    const centres: Point[] = [];
    for (const { name, pos } of objects) centres[Number(name)] = toPoint(pos);
    return [centres, new Map(edges.flatMap(({ id, pos }) => (id && pos ? [[Number(id), pos.split(" ").map(toPoint)]] : [])))];
  }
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
  const crowd = crowdAmong(links.map(({ to }) => to));
  const statement = ({ from, to, slot, style, closesCycle, flank }: Link, id: number) => {
    const port = style === "bound" ? ":e" : Math.abs(slot) === 1 ? (slot < 0 ? ":sw" : ":se") : "";
    // Turned round here, so that it is this edge of the cycle that climbs, and on the outside.
    if (closesCycle)
      return `${numbers.get(to)}:${flank < 0 ? "w" : "e"} -> ${numbers.get(from)}${port || ":s"} [id=${id}, weight=0]`;
    const weight = style === "substituted" ? 8 : lightSharing && shared.has(to) ? 1 : 4;
    return `${numbers.get(from)}${port} -> ${numbers.get(to)} [id=${id}, weight=${weight}, minlen=${shared.has(to) ? sharedDrop : 1}]`;
  };
  return [
    `digraph { ranksep=${inches(rowGapFor(links))}; nodesep=${inches(COLUMN_GAP)}`,
    `node [shape=ellipse, fixedsize=true, label="", height=${inches(NODE_HEIGHT)}]; edge [dir=none]`,
    ...boxes.map(
      ({ placed, left, right }, number) =>
        `${number} [width=${inches(left + right)}${unordered.has(placed.key) ? "" : ", ordering=out"}]`,
    ),
    ...[...links.entries()]
      .filter(([id, { from, to }]) => from !== to && !crowd.has(id))
      .sort(([, a], [, b]) => a.flank - b.flank)
      .map(([id, link]) => statement(link, id)),
    "}",
  ].join("\n");
}
