// Draws a frame. Elements are kept from frame to frame by key, so that a node is seen to move.
import { svg } from "../../common/dom";
import { edgeShapes } from "./edgeShape";
import type { Frame, NodeId } from "./frames";
import { type Layout, pair, type PlacedNode } from "./geometry";
import { alignedWith, animate, departures, displaced } from "./motion";
import { cutSide, nodeClasses, nodeParts } from "./nodeShape";
import { HALO, outlineRect } from "./outline";
import { type Region, regionsOf, shadesOf } from "./shading";
import { type DrawnNode, drawnNodes, isSketched } from "./sketch";
import { sketchDescription } from "./sketchShape";

// Fading costs a layer for each node, which is too slow when a jump replaces them all.
const MOST_FADES = 40;

export class GraphPicture {
  private readonly shading = svg("g", { class: "shading" });
  private readonly edgeLayer = svg("g");
  private readonly nodeLayer = svg("g");
  private readonly leavingLayer = svg("g", { class: "transient" });
  private readonly markLayer = svg("g", { class: "transient" });
  private nodes = new Map<string, { element: SVGGElement; look: string }>();
  private marks = new Map<NodeId, string>();
  private redex = "";
  private regions: Region[] = [];
  private onScreen: PlacedNode[] = [];
  private stopMoving = () => {};

  readonly element = svg(
    "g",
    { class: "picture" },
    this.shading,
    this.leavingLayer,
    this.edgeLayer,
    this.nodeLayer,
    this.markLayer,
  );
  heap = new Map<NodeId, DrawnNode>();
  /** Where everything comes to rest. */
  layout: Layout = { bounds: { x: 0, y: 0, width: 1, height: 1 }, nodes: [], edges: [] };

  draw(frame: Frame, unaligned: Layout, opened: NodeId[], duration: number): void {
    this.stopMoving();
    this.heap = new Map(drawnNodes(frame).map((node) => [node.id, node]));
    const layout = (this.layout = alignedWith(this.layout.nodes, unaligned));
    const offsets = departures(this.onScreen, layout);
    this.regions = regionsOf(layout, this.heap);
    this.dressNodes(frame, opened, duration);
    // A sketch's edges start inside their nodes.
    const upper = isSketched(frame) ? this.edgeLayer : this.nodeLayer;
    if (this.markLayer.previousSibling !== upper) this.markLayer.before(upper);
    this.redex = String(frame.redex);
    this.stopMoving = animate(duration, (remaining) =>
      this.place(remaining > 0 ? displaced(layout, offsets, remaining) : layout),
    );
  }

  /** Ends any movement at once. */
  settle(): void {
    this.stopMoving();
    this.place(this.layout);
  }

  /** Rings each of these nodes, in the style named. */
  mark(marks: Map<NodeId, string>): void {
    this.marks = marks;
    this.markLayer.replaceChildren(
      ...this.onScreen
        .filter(({ id }) => marks.has(id))
        .map((node) =>
          svg("g", { transform: `translate(${pair(node)})` }, outlineRect(`ring ${marks.get(node.id)}`, node, HALO + 3)),
        ),
    );
  }

  private dressNodes(frame: Frame, opened: NodeId[], duration: number): void {
    const before = this.nodes;
    this.nodes = new Map();
    for (const { key, id } of this.layout.nodes) {
      const node = this.heap.get(id)!;
      const roles = { redex: id === frame.redex, root: frame.roots.includes(id), opened: !node.folded && opened.includes(id) };
      const classes = nodeClasses(node, roles);
      const look = [classes, roles.root, cutSide(node), node.label, node.name, node.address].join("\n");
      const element = before.get(key)?.element ?? this.nodeLayer.appendChild(svg("g", { "data-id": id }));
      // Most nodes only move in a step, and rebuilding their text is the slow part of drawing.
      if (before.get(key)?.look !== look) {
        element.setAttribute("class", classes);
        element.replaceChildren(svg("title", {}, tooltip(node)), ...nodeParts(node, roles));
      }
      this.nodes.set(key, { element, look });
      before.delete(key);
    }
    const leaving = [...before.values()].map(({ element }) => element);
    for (const element of leaving) element.remove();
    this.fadeOut(duration > 0 && leaving.length <= MOST_FADES ? leaving : [], duration);
  }

  private fadeOut(elements: SVGGElement[], duration: number): void {
    const ghosts = svg("g", {}, ...elements);
    for (const element of elements) element.setAttribute("class", "ghost");
    this.leavingLayer.replaceChildren(ghosts);
    if (elements.length > 0)
      ghosts.animate({ opacity: [0.6, 0] }, { duration, fill: "forwards" }).onfinish = () => ghosts.remove();
  }

  private place(layout: Layout): void {
    this.onScreen = layout.nodes;
    for (const node of layout.nodes) {
      const { element } = this.nodes.get(node.key)!;
      const transform = `translate(${pair(node)})`;
      // Even an unchanged value would have the node restyled.
      if (element.getAttribute("transform") !== transform) element.setAttribute("transform", transform);
    }
    this.edgeLayer.replaceChildren(...edgeShapes(layout.edges, this.redex));
    this.shading.replaceChildren(...shadesOf(this.regions, layout));
    this.mark(this.marks);
  }
}

function tooltip(node: DrawnNode): string {
  const { label, name, kind, state, folded, cut } = node;
  const hint = folded ? "Click to open it" : cut ? "Click to show what is cut off" : "Click to see its source";
  return `${name === null ? label : `${name} = ${label}`}\n${node.sketch ? sketchDescription(node) : `${kind}, ${state}`}\n${hint}`;
}
