// Scores a layout by what makes a graph hard to read, so that the best of several can be chosen.
import { alongCurve, isBinding, type Layout, type Point } from "./geometry";

const SAMPLES_PER_SEGMENT = 8;
// In crossings.
const COST = { grazedNode: 2.5, swappedChildren: 0.8, pixelOfEdge: 1 / 400, pixelOfHeight: 1 / 200 };
const CLEARANCE = 3;

export interface Clutter {
  faults: number;
  /** The faults, plus a little for size. */
  total: number;
}

export function clutterOf({ nodes, edges, bounds }: Layout): Clutter {
  const lines = edges.map(({ points }) => sampled(points));
  const places = new Map(nodes.map((node) => [node.key, node]));
  let faults = 0;
  let length = 0;
  edges.forEach(({ from, to, style }, index) => {
    const line = lines[index]!;
    faults += lines.slice(0, index).filter((other) => cross(line, other)).length;
    const grazed = nodes.filter(
      ({ key, x, y, width, height }) =>
        key !== from &&
        key !== to &&
        line.some((point) => Math.abs(point.y - y) < height / 2 + CLEARANCE && Math.abs(point.x - x) < width / 2 + CLEARANCE),
    );
    faults += grazed.length * COST.grazedNode;
    const elder = edges.findLast((other, at) => at < index && other.from === from);
    if (elder && !isBinding(style) && places.get(elder.to)!.x > places.get(to)!.x) faults += COST.swappedChildren;
    length += line.slice(1).reduce((sum, point, at) => sum + Math.hypot(point.x - line[at]!.x, point.y - line[at]!.y), 0);
  });
  return { faults, total: faults + length * COST.pixelOfEdge + bounds.height * COST.pixelOfHeight };
}

function sampled(points: Point[]): Point[] {
  const line = [points[0]!];
  for (let start = 0; start + 3 < points.length; start += 3) {
    const segment = points.slice(start, start + 4);
    for (let sample = 1; sample <= SAMPLES_PER_SEGMENT; sample++) line.push(alongCurve(segment, sample / SAMPLES_PER_SEGMENT));
  }
  return line;
}

function cross(first: Point[], second: Point[]): boolean {
  const turn = (a: Point, b: Point, c: Point) => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
  for (let i = 1; i < first.length; i++) {
    const a = first[i - 1]!;
    const b = first[i]!;
    for (let j = 1; j < second.length; j++) {
      const c = second[j - 1]!;
      const d = second[j]!;
      if (turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0) return true;
    }
  }
  return false;
}
