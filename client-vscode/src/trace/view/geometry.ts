// Where everything in a picture is. Plain data, so that an exported page can carry it.
import type { NodeId } from "./frames";

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** By its top left corner. */
export type Bounds = Point & Size;

/** A rounded rectangle, by its centre. */
export type Shape = Point & Size & { radius: number };

export interface PlacedNode extends Shape {
  /** A node that is drawn once for each use has a key for each. */
  key: string;
  id: NodeId;
}

export type EdgeStyle = "plain" | "substituted" | "bound" | "binding" | "unneeded" | "alternative" | "awaited";

export interface RoutedEdge {
  from: string;
  to: string;
  style: EdgeStyle;
  label: string;
  /** How far along the edge its label is, from 0 to 1. */
  labelAt?: number;
  closesCycle: boolean;
  /** A start, then three points for each cubic Bézier segment. */
  points: Point[];
}

export interface Layout {
  bounds: Bounds;
  /** Depth first from the roots. */
  nodes: PlacedNode[];
  edges: RoutedEdge[];
}

export function isBinding(style: EdgeStyle): boolean {
  return style === "binding" || style === "unneeded";
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value));
}

export function between(from: Point, to: Point, share: number): Point {
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

export function plus(point: Point, { x, y }: Point, times = 1): Point {
  return { x: point.x + x * times, y: point.y + y * times };
}

export function direction(from: Point, to: Point): Point {
  const length = Math.hypot(to.x - from.x, to.y - from.y) || 1;
  return { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

/** Where a ray from `inside` leaves `shape`. */
export function onRim({ x, y, width, height, radius }: Shape, inside: Point, heading: Point): Point {
  let [near, far] = [0, width + height];
  while (far - near > 0.1) {
    const middle = (near + far) / 2;
    const point = plus(inside, heading, middle);
    const beyondX = Math.max(0, Math.abs(point.x - x) - width / 2 + radius);
    const beyondY = Math.max(0, Math.abs(point.y - y) - height / 2 + radius);
    if (Math.hypot(beyondX, beyondY) > radius) far = middle;
    else near = middle;
  }
  return plus(inside, heading, far);
}

/** The point `share` of the way along a curve, counting its segments as equally long. */
export function alongCurve(points: Point[], share: number): Point {
  const segments = (points.length - 1) / 3;
  const segment = Math.min(segments - 1, Math.floor(share * segments));
  const within = share * segments - segment;
  let level = points.slice(3 * segment, 3 * segment + 4);
  while (level.length > 1) level = level.slice(1).map((point, index) => between(level[index]!, point, within));
  return level[0]!;
}

export function boundsAround(points: Point[]): Bounds {
  if (points.length === 0) return { x: 0, y: 0, width: 1, height: 1 };
  const extreme = (pick: typeof Math.min) => points.reduce((a, b) => ({ x: pick(a.x, b.x), y: pick(a.y, b.y) }));
  const [{ x, y }, far] = [extreme(Math.min), extreme(Math.max)];
  return { x, y, width: far.x - x, height: far.y - y };
}

export function pair({ x, y }: Point): string {
  return `${Math.round(x * 10) / 10},${Math.round(y * 10) / 10}`;
}

export function curvePath(points: Point[]): string {
  return points.map((point, index) => `${"MC"[index] ?? " "}${pair(point)}`).join("");
}
