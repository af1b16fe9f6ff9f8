// Finds each edge's label a place along its edge that is clear of nodes and of other labels.
import { alongCurve, type Point, type RoutedEdge, type Size } from "./geometry";
import { textWidth } from "./textWidth";

const FONT_SIZE = 11;
const HEIGHT = 13;
// In order of preference: a label names what its edge means to the node that it leaves.
const SHARES = [0.42, 0.3, 0.55, 0.68, 0.2, 0.8];
// A pattern says which way leads to its alternative, and the ways have parted by here.
const PATTERN_SHARES = [0.58, 0.68, 0.45, 0.3];

export function labelWidth(label: string): number {
  return textWidth(label, FONT_SIZE) + 4;
}

/** `obstacles` are given by their centres. */
export function withLabelsPlaced(edges: RoutedEdge[], obstacles: (Point & Size)[]): RoutedEdge[] {
  const taken = [...obstacles];
  return edges.map((edge) => {
    if (!edge.label) return edge;
    const width = labelWidth(edge.label);
    const candidates = (edge.style === "alternative" ? PATTERN_SHARES : SHARES).map((share) => {
      const box = { ...alongCurve(edge.points, share), width, height: HEIGHT };
      return { share, box, hidden: taken.reduce((sum, other) => sum + overlap(box, other), 0) };
    });
    const best = candidates.reduce((least, candidate) => (candidate.hidden < least.hidden ? candidate : least));
    taken.push(best.box);
    return { ...edge, labelAt: best.share };
  });
}

function overlap(a: Point & Size, b: Point & Size): number {
  const across = (a.width + b.width) / 2 - Math.abs(a.x - b.x);
  const down = (a.height + b.height) / 2 - Math.abs(a.y - b.y);
  return across > 0 && down > 0 ? across * down : 0;
}
