// The curve of each edge. An edge leaves on its own side, so its role can be read even where sharing makes edges cross.
import type { Link } from "./diagram";
import { between, clamp, direction, isBinding, onRim, plus, type Point, type Shape } from "./geometry";

export const ROW_GAP = 26;
export const LABELLED_ROW_GAP = 44;
// Beyond this slope a straight line would graze the nodes beside its ends.
const FLATTEST_LINE = 2.3;
const GREATEST_TILT = 0.9;

/** `detour` is the layout engine's way round the nodes in between. */
export function route(link: Link, from: Shape, to: Shape, detour: Point[] | undefined): Point[] {
  if (link.from === link.to) return loop(link, from);
  const gap = to.y - to.height / 2 - (from.y + from.height / 2);
  return detour && (gap < 0 || gap > LABELLED_ROW_GAP + 4) ? attached(link, from, to, detour) : toNextRow(link, from, to);
}

/** The point inside the node that the edge comes from, and the way it sets off. */
function exit({ slot, style }: Link, from: Shape, toward: Point): { origin: Point; heading: Point } {
  const { x, y, width, height } = from;
  if (isBinding(style)) {
    const origin = entry(from, toward);
    return { origin, heading: tilted(origin, toward, 1) };
  }
  // What a substitution binds follows its `:=`, as it would in writing, unless that would lead behind the node.
  const side = style === "bound" && toward.x < x - width / 2 ? -1 : slot;
  const origin = { x: x + (side * (width - height)) / 2, y };
  const angle = side * (style === "bound" ? Math.PI / 2 : 0.7);
  return { origin, heading: { x: Math.sin(angle), y: Math.cos(angle) } };
}

/** The way from `origin` to `toward`, kept steep enough to clear a name beside the node. `down` is 1 or -1. */
function tilted(origin: Point, toward: Point, down: number): Point {
  const tilt = clamp(Math.atan2(toward.x - origin.x, Math.abs(toward.y - origin.y)), -GREATEST_TILT, GREATEST_TILT);
  return { x: Math.sin(tilt), y: down * Math.cos(tilt) };
}

function entry(to: Shape, source: Point): Point {
  const reach = (to.width - to.height) / 4;
  return { x: clamp(source.x, to.x - reach, to.x + reach), y: to.y };
}

function toNextRow(link: Link, from: Shape, to: Shape): Point[] {
  const { origin, heading } = exit(link, from, to);
  const target = entry(to, origin);
  const slope = (target.x - origin.x) / (target.y - origin.y);
  const keepsItsSide = Math.abs(link.slot) < 1 || slope * link.slot > 0.12;
  if (keepsItsSide && link.style !== "bound" && Math.abs(slope) < FLATTEST_LINE) {
    const [start, end] = [onRim(from, origin, direction(origin, target)), onRim(to, target, direction(target, origin))];
    return [0, 1 / 3, 2 / 3, 1].map((share) => between(start, end, share));
  }
  const isFlat = keepsItsSide && link.style !== "bound";
  const leaving = isFlat ? { x: Math.sign(slope) * 0.8, y: 0.6 } : heading;
  const start = onRim(from, origin, leaving);
  const bend = plus(start, leaving, isFlat ? 26 : 16);
  const back = tilted(target, bend, -1);
  const end = onRim(to, target, back);
  return [start, bend, plus(end, back, isFlat ? 26 : 14), end];
}

/** The engine knows each node only as a box that includes its name, so the ends are moved to the true outlines. */
function attached(link: Link, from: Shape, to: Shape, detour: Point[]): Point[] {
  const { origin, heading } = exit(link, from, detour[2]!);
  const start = onRim(from, origin, heading);
  const approach = detour.at(-2)!;
  const target = entry(to, approach);
  const back = link.closesCycle ? { x: link.flank * 0.95, y: -0.3 } : tilted(target, approach, -1);
  const end = onRim(to, target, back);
  if (link.closesCycle && detour.length === 4 && link.slot !== 0) {
    // One segment cannot both turn round and climb without pinching.
    const turn = { x: from.x + Math.sign(link.slot) * (from.width / 2 + 19), y: from.y };
    const tangent = (length: number) => plus(turn, { x: 0, y: length });
    return [start, plus(start, heading, 16), tangent(22), turn, tangent((to.y - from.y) / 2), plus(end, back, 44), end];
  }
  const reach = (a: Point, b: Point) => Math.max(14, Math.hypot(a.x - b.x, a.y - b.y));
  const first = plus(start, heading, Math.min(34, reach(detour[0]!, detour[1]!)));
  return withoutCorners([
    start,
    first,
    ...detour.slice(2, -2),
    plus(end, back, Math.min(34, reach(detour.at(-1)!, approach))),
    end,
  ]);
}

/** The engine turns sharply where it squeezes past a node. */
function withoutCorners(points: Point[]): Point[] {
  const distance = (a: number, b: number) => Math.hypot(points[a]!.x - points[b]!.x, points[a]!.y - points[b]!.y);
  const smooth = [...points];
  for (let joint = 3; joint < points.length - 1; joint += 3) {
    const at = points[joint]!;
    const tangent = direction(direction(at, points[joint - 1]!), direction(at, points[joint + 1]!));
    smooth[joint - 1] = plus(at, tangent, -Math.max(distance(joint, joint - 1), Math.min(24, distance(joint, joint - 3) / 3)));
    smooth[joint + 1] = plus(at, tangent, Math.max(distance(joint, joint + 1), Math.min(24, distance(joint, joint + 3) / 3)));
  }
  return smooth;
}

function loop({ flank: side }: Link, node: Shape): Point[] {
  const origin = { x: node.x + (side * (node.width - node.height)) / 2, y: node.y };
  const at = (x: number, y: number) => plus(origin, { x: side * x, y });
  const rim = (x: number, y: number) => onRim(node, origin, direction(origin, at(x, y)));
  return [rim(2, 2), at(24, 26), at(42, 18), at(42, 0), at(42, -18), at(26, -26), rim(2, -2)];
}
