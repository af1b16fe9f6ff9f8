// Shades each scope as a region, darker the deeper it is, as in section 3.2 of Thyer's thesis.
import { svg } from "../../common/dom";
import type { HeapNode, NodeId } from "./frames";
import { curvePath, type Layout, pair, type PlacedNode } from "./geometry";
import { NODE_HEIGHT } from "./nodeShape";

/** Greater depths share this one's shade. */
export const DEEPEST_SHADE = 6;
// How far each depth's region reaches beyond its nodes. Deeper ones lie inside shallower ones, like contours.
const REACH = [0, 15, 12, 9.5, 7.5, 6, 4.5];
const CLEARING = 6;
const NEIGHBOURHOOD = { x: 125, y: 75 };

/** What is shaded at one depth. It holds places in the layout's lists, so that it can be drawn while they move. */
export interface Region {
  members: number[];
  /** Between members of one scope that lie close together. */
  triangles: [number, number, number][];
  /** Edges that enter the region, or that join distant members. */
  corridors: number[];
  /** Nodes one level shallower, which must stand on their own shade even where the region sweeps past. */
  outsiders: number[];
}

/** For depth 1, 2 and so on. */
export function regionsOf({ nodes, edges }: Layout, heap: Map<NodeId, HeapNode>): Region[] {
  const places = new Map(nodes.map(({ key }, place) => [key, place]));
  const depths = nodes.map(({ id }) => Math.min(heap.get(id)!.depth, DEEPEST_SHADE));
  const ends = edges.map(({ from, to }) => [places.get(from)!, places.get(to)!] as const);
  const areNear = (a: number, b: number) =>
    Math.abs(nodes[a]!.x - nodes[b]!.x) < NEIGHBOURHOOD.x && Math.abs(nodes[a]!.y - nodes[b]!.y) < NEIGHBOURHOOD.y;

  return Array.from({ length: Math.max(0, ...depths) }, (_, shallower): Region => {
    const isInside = (place: number) => depths[place]! > shallower;
    const members = [...nodes.keys()].filter(isInside);
    const leaders = [...nodes.keys()];
    const scopeOf = (place: number): number => (leaders[place] === place ? place : (leaders[place] = scopeOf(leaders[place]!)));
    const corridors: number[] = [];
    ends.forEach(([from, to], edge) => {
      if (!isInside(to)) return;
      if (isInside(from) && areNear(from, to)) leaders[scopeOf(to)] = scopeOf(from);
      else if (edges[edge]!.closesCycle || edges[edge]!.style === "bound") return;
      else if (isInside(from) || heap.get(nodes[from]!.id)!.kind === "lambda") corridors.push(edge);
    });
    const triangles = members.flatMap((apex) => {
      const fan = members
        .filter(
          (other) =>
            other !== apex && nodes[other]!.y >= nodes[apex]!.y && areNear(apex, other) && scopeOf(other) === scopeOf(apex),
        )
        .sort((a, b) => bearing(nodes[apex]!, nodes[a]!) - bearing(nodes[apex]!, nodes[b]!));
      return fan.map((other, index): [number, number, number] => [apex, other, fan[index + 1] ?? other]);
    });
    return { members, triangles, corridors, outsiders: [...nodes.keys()].filter((place) => depths[place] === shallower) };
  });
}

export function shadesOf(regions: Region[], { nodes, edges }: Layout): SVGElement[] {
  const spines = (places: number[]) => places.map((place) => spine(nodes[place]!)).join("");
  const areas = regions.flatMap(({ members, triangles, corridors }, shallower) => {
    const depth = shallower + 1;
    const area =
      spines(members) + triangles.map((corners) => `M${corners.map((place) => pair(nodes[place]!)).join("L")}Z`).join("");
    return [
      band(`area depth-${depth}`, area, NODE_HEIGHT + 2 * REACH[depth]!),
      band(`depth-${depth}`, corridors.map((edge) => curvePath(edges[edge]!.points)).join(""), REACH[depth]! * 1.4),
    ];
  });
  return [
    ...areas,
    ...regions.map(({ outsiders }, depth) => band(`depth-${depth}`, spines(outsiders), NODE_HEIGHT + 2 * CLEARING)),
  ];
}

function bearing(from: PlacedNode, to: PlacedNode): number {
  return Math.atan2(to.x - from.x, to.y - from.y);
}

/** A line that covers the node when it is stroked as thick as the node is high. */
function spine({ x, y, width, height }: PlacedNode): string {
  return `M${pair({ x: x - (width - height) / 2, y })}h${width - height + 0.1}`;
}

function band(name: string, d: string, width: number): SVGElement {
  return svg("path", { class: `shade ${name}`, d, "stroke-width": width });
}
