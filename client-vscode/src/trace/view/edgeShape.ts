// How edges look. An arrowhead is a plain path, which every SVG reader can colour.
import { svg } from "../../common/dom";
import { labelWidth } from "./edgeLabels";
import { alongCurve, curvePath, direction, pair, plus, type Point, type RoutedEdge } from "./geometry";
import { HALO } from "./outline";

const HEAD_LENGTH = 7.5;
const HEAD_HALF_WIDTH = 3;

/** Edges that look alike share one path: restyling an element for each was the slow part of moving them. */
export function edgeShapes(edges: RoutedEdge[], redex?: string): SVGElement[] {
  const bundles = new Map<string, { lines: string; heads: string }>();
  const labels: SVGElement[] = [];
  for (const { from, to, style, closesCycle, label, labelAt = 0.5, points } of edges) {
    const classes = `edge ${style}${closesCycle ? " cycle" : ""}${from === redex ? " from-redex" : ""}`;
    const { lines, heads } = bundles.get(classes) ?? { lines: "", heads: "" };
    const back = direction(points.at(-1)!, points.at(-2)!);
    const tip = plus(points.at(-1)!, back, to === redex ? HALO + 1 : 0);
    // The line stops short, or a thick one would blunt the tip.
    const line = curvePath(points.with(-1, plus(tip, back, HEAD_LENGTH * 0.7)));
    bundles.set(classes, { lines: lines + line, heads: heads + arrowhead(tip, back, style === "substituted" ? 1.35 : 1) });
    if (!label) continue;
    const { x, y } = alongCurve(points, labelAt);
    if (style === "alternative") labels.push(patternPlate(label, x, y));
    labels.push(svg("text", { class: `edge-label ${style}`, x, y: y + 3.5 }, label));
  }
  const paths = [...bundles].map(([classes, { lines, heads }]) =>
    svg("g", { class: classes }, svg("path", { class: "line", d: lines }), svg("path", { class: "head", d: heads })),
  );
  return [...paths, ...labels];
}

/** Bare, a pattern's underscores would be lost among the lines. */
function patternPlate(pattern: string, x: number, y: number): SVGElement {
  const width = labelWidth(pattern) + 4;
  return svg("rect", { class: "pattern-plate", x: x - width / 2, y: y - 7, width, height: 16, rx: 3 });
}

function arrowhead(tip: Point, back: Point, breadth: number): string {
  const base = plus(tip, back, HEAD_LENGTH);
  const corner = (side: number) => pair(plus(base, { x: -back.y, y: back.x }, side * breadth * HEAD_HALF_WIDTH));
  return `M${pair(tip)}L${corner(1)}L${corner(-1)}Z`;
}
