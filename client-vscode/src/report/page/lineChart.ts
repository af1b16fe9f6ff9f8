// A chart of one or two lines, which differ in dashes and markers as well as in colour.
import { type ScaleLinear, scaleLinear } from "d3-scale";
import { line, symbol, symbolCircle, symbolSquare } from "d3-shape";
import { grouped } from "../../common/amounts";
import { html, svg } from "../../common/dom";
import "./lineChart.css";

export type Point = [x: number, y: number];

export interface Series {
  name: string;
  points: Point[];
}

export interface Plot {
  xTitle: string;
  yTitle: string;
  series: Series[];
  landmark?: { label: string; point: Point };
}

type Scale = ScaleLinear<number, number>;

const HEIGHT = 210;
const MARGIN = { top: 26, right: 18, bottom: 38, left: 46 };
const PIXELS_PER_TICK = { x: 90, y: 40 };
const MOST_MARKERS = 24;
const MARKER_AREA = 36;
const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });

export function lineChart(plot: Plot): HTMLElement {
  const description = `${plot.yTitle} against ${plot.xTitle}. ${plot.series.map(describe).join(" ")}`;
  const canvas = svg("svg", { height: HEIGHT, role: "img", "aria-label": description });
  const readout = html("span", { class: "readout faint" });
  const chart = html("figure", { class: "line-chart" }, canvas, html("figcaption", {}, ...plot.series.map(legendEntry), readout));

  const points = plot.series.flatMap((series) => series.points);
  const x = scaleLinear([0, Math.max(1, ...points.map(([across]) => across))], [0, 1]);
  const y = scaleLinear([0, Math.max(1, ...points.map(([, up]) => up))], [HEIGHT - MARGIN.bottom, MARGIN.top]).nice(4);
  // Redrawn for each width, since scaling the picture would scale its text.
  new ResizeObserver(() => {
    x.range([MARGIN.left, Math.max(chart.clientWidth - MARGIN.right, 2 * MARGIN.left)]);
    const lines = plot.series.map((series, index) => seriesLine(series, index, x, y));
    canvas.replaceChildren(...axes(plot, x, y), ...lines, ...landmark(plot, x, y));
  }).observe(chart);
  canvas.addEventListener("pointermove", ({ clientX }) => {
    readout.textContent = valuesNear(x.invert(clientX - canvas.getBoundingClientRect().left), plot);
  });
  canvas.addEventListener("pointerleave", () => (readout.textContent = ""));
  return chart;
}

function describe({ name, points }: Series): string {
  return `${name}: at most ${grouped(Math.max(0, ...points.map(([, up]) => up)))}.`;
}

function legendEntry({ name }: Series, index: number): HTMLElement {
  const sample = svg("svg", { class: `series-${index}`, width: 26, height: 10, "aria-hidden": "true" }, svg("path", { class: "line", d: "M0 5H26" }));
  return html("span", { class: "legend-entry" }, sample, name);
}

function axes({ xTitle, yTitle }: Plot, x: Scale, y: Scale): SVGElement[] {
  const [left = 0, right = 0] = x.range();
  const [bottom = 0, top = 0] = y.range();
  const wholeTicks = (scale: Scale, room: number) => scale.ticks(Math.max(2, room)).filter(Number.isInteger);
  return [
    ...wholeTicks(y, (bottom - top) / PIXELS_PER_TICK.y).flatMap((tick) => [
      svg("path", { class: tick === 0 ? "baseline" : "grid", d: `M${left} ${y(tick)}H${right}` }),
      label(COMPACT.format(tick), left - 6, y(tick) + 4, "end"),
    ]),
    ...wholeTicks(x, (right - left) / PIXELS_PER_TICK.x).flatMap((tick) => [
      svg("path", { class: "baseline", d: `M${x(tick)} ${bottom}v4` }),
      label(COMPACT.format(tick), x(tick), bottom + 16, "middle"),
    ]),
    label(yTitle, 0, 12, "start"),
    label(xTitle, (left + right) / 2, HEIGHT - 5, "middle"),
  ];
}

function seriesLine({ name, points }: Series, index: number, x: Scale, y: Scale): SVGElement {
  const placed = points.map(([across, up]): Point => [x(across), y(up)]);
  const shape = symbol(index === 0 ? symbolCircle : symbolSquare, MARKER_AREA)() ?? "";
  const markers = placed.length > MOST_MARKERS ? [] : placed.map((at) => svg("path", { class: "marker", d: shape, transform: `translate(${at.join()})` }));
  return svg("g", { class: `series-${index}`, "data-series": name }, svg("path", { class: "line", d: line()(placed) ?? "" }), ...markers);
}

function landmark({ landmark }: Plot, x: Scale, y: Scale): SVGElement[] {
  if (!landmark) return [];
  const [across, up] = [x(landmark.point[0]), y(landmark.point[1])];
  return [svg("circle", { class: "landmark", cx: across, cy: up, r: 4 }), label(landmark.label, across, up - 8, "middle")];
}

function label(text: string, x: number, y: number, anchor: "start" | "middle" | "end"): SVGElement {
  return svg("text", { x, y, "text-anchor": anchor }, text);
}

function valuesNear(wanted: number, { xTitle, series }: Plot): string {
  const nearest = (points: Point[], target: number) => points.toSorted(([a], [b]) => Math.abs(a - target) - Math.abs(b - target))[0];
  const [across] = nearest(series.flatMap(({ points }) => points), wanted) ?? [0];
  const values = series.map(({ name, points }) => `${name} ${grouped(nearest(points, across)?.[1] ?? 0)}`);
  return [`${xTitle} ${grouped(across)}`, ...values].join(" · ");
}
