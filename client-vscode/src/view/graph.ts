// Draws a layout. Elements are kept from frame to frame by node id, so that the style sheet can animate them.
import { svg } from "./dom";
import type { NodeId } from "./frames";
import type { Layout, PlacedNode, Point, RoutedEdge } from "./layout";
import { nodeClasses, nodeParts } from "./nodeShape";

export class GraphPicture {
  private readonly edges = new KeyedLayer(() => svg("path", { "marker-end": "url(#arrowhead)" }));
  private readonly nodes = new KeyedLayer(() => svg("g"));
  private readonly edgeLabels = svg("g");
  private readonly looks = new WeakMap<SVGElement, string>();

  readonly element = svg("g", { class: "picture" }, arrowhead(), this.nodes.element, this.edges.element, this.edgeLabels);

  draw(layout: Layout, redex: NodeId | null): void {
    const keyOf = ({ from, index, edge }: RoutedEdge) => `${from}.${index}.${edge.to}`;
    this.edges.update(new Map(layout.edges.map((route) => [keyOf(route), route])), (path, { from, edge, points }) => {
      path.setAttribute("class", `edge ${edge.role}${from === redex ? " from-redex" : ""}`);
      path.setAttribute("d", points.map(({ x, y }, index) => `${"MC"[index] ?? ""}${x.toFixed(1)},${y.toFixed(1)}`).join(" "));
    });
    this.nodes.update(layout.nodes, (group, placed) => {
      const isRedex = placed.node.id === redex;
      group.dataset.id = String(placed.node.id);
      group.setAttribute("class", nodeClasses(placed.node, isRedex));
      group.style.transform = `translate(${placed.x}px, ${placed.y}px)`;
      const nameSide = freeSide(placed, layout.edges);
      // Most nodes only move in a step, and rebuilding their text is the slow part of drawing.
      const look = JSON.stringify([{ ...placed.node, edges: null, fresh: null }, isRedex, nameSide]);
      if (this.looks.get(group) !== look) group.replaceChildren(...nodeParts(placed, isRedex, nameSide));
      this.looks.set(group, look);
    });
    this.edgeLabels.replaceChildren(
      ...layout.edges.flatMap(({ edge, points }) =>
        edge.label ? [svg("text", { class: "edge-label", ...midpoint(points) }, edge.label)] : [],
      ),
    );
  }
}

/** A group with one element for each key; an element lasts as long as its key does. */
class KeyedLayer<E extends SVGElement> {
  readonly element = svg("g");
  private readonly members = new Map<unknown, E>();

  constructor(private readonly create: () => E) {}

  update<Item>(items: ReadonlyMap<unknown, Item>, draw: (member: E, item: Item) => void): void {
    for (const [key, member] of this.members) {
      if (items.has(key)) continue;
      member.remove();
      this.members.delete(key);
    }
    for (const [key, item] of items) {
      const member = this.members.get(key) ?? this.element.appendChild(this.create());
      this.members.set(key, member);
      draw(member, item);
    }
  }
}

/** The side on which fewer edges arrive: -1 for the left, 1 for the right. */
function freeSide({ node, x }: PlacedNode, edges: RoutedEdge[]): -1 | 1 {
  if (node.name === null) return 1;
  const arriving = edges.filter(({ edge }) => edge.to === node.id);
  return arriving.reduce((balance, { points }) => balance + points.at(-1)!.x - x, 0) > 1 ? -1 : 1;
}

function arrowhead(): SVGElement {
  const size = { markerWidth: 7, markerHeight: 6, markerUnits: "userSpaceOnUse" };
  return svg("marker", { id: "arrowhead", ...size, refX: 7, refY: 3, orient: "auto" }, svg("path", { d: "M0,0 L7,3 L0,6 Z" }));
}

function midpoint(points: Point[]): Point {
  const middle = (points.length - 1) / 2;
  const before = points[Math.floor(middle)]!;
  const after = points[Math.ceil(middle)]!;
  return { x: (before.x + after.x) / 2, y: (before.y + after.y) / 2 };
}
