// How one edge looks. The arrowhead is a plain path, which every SVG reader can colour.
import { svg } from "./dom";
import { alongCurve, curvePath, direction, pair, plus, type Point, type RoutedEdge } from "./geometry";
import { shortened } from "./text";

const HEAD_LENGTH = 7;
const HEAD_HALF_WIDTH = 2.8;
const LONGEST_LABEL = 12;

export class EdgeShape {
  private readonly line = svg("path", { class: "line" });
  private readonly head = svg("path", { class: "head" });
  private label: SVGTextElement | undefined;

  readonly element = svg("g", {}, this.line, this.head);

  dress({ style, closesCycle, label }: Pick<RoutedEdge, "style" | "closesCycle" | "label">, fromRedex: boolean): void {
    const classes = `edge ${style}${closesCycle ? " cycle" : ""}${fromRedex ? " from-redex" : ""}`;
    if (this.element.getAttribute("class") !== classes) this.element.setAttribute("class", classes);
    this.label?.remove();
    this.label = label ? this.element.appendChild(svg("text", { class: "edge-label" }, shortened(label, LONGEST_LABEL))) : undefined;
  }

  place(points: Point[]): void {
    const tip = points.at(-1)!;
    const back = direction(tip, points.at(-2)!);
    const base = plus(tip, back, HEAD_LENGTH);
    const across = { x: -back.y, y: back.x };
    // The line stops short, or a thick one would blunt the tip.
    this.line.setAttribute("d", curvePath(points.with(-1, plus(tip, back, HEAD_LENGTH / 2))));
    this.head.setAttribute("d", `M${pair(tip)}L${pair(plus(base, across, HEAD_HALF_WIDTH))}L${pair(plus(base, across, -HEAD_HALF_WIDTH))}Z`);
    this.label?.setAttribute("transform", `translate(${pair(plus(alongCurve(points, 0.42), { x: 0, y: 3.5 }))})`);
  }
}
