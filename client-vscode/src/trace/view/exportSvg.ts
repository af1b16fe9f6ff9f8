// The current picture as an SVG file that needs no style sheet, with a caption and the legend.
import { grouped } from "../../common/amounts";
import { svg } from "../../common/dom";
import { abbreviate } from "../../common/plainText";
import { headline } from "./details";
import type { Lane } from "./lane";
import { legendFor, SAMPLE_HEIGHT } from "./legend";
import { textWidth } from "./textWidth";

const MARGIN = 16;
const CAPTION_HEIGHT = 48;
const NARROWEST = 380;
const PAINT = ["fill", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap", "stroke-linejoin"];
const TYPE = ["font-family", "font-size", "font-style", "font-weight", "text-anchor", "paint-order"];

export function pictureAsSvg(parent: HTMLElement, lanes: Lane[], forPrint: boolean): string {
  const paper = svg("rect", { class: "paper" });
  const title = svg("title", {}, lanes[0]?.source.trace.expression ?? "");
  const image = svg("svg", { class: forPrint ? "drawing for-print" : "drawing" }, title, paper);
  let [width, height] = [MARGIN, 0];
  for (const lane of lanes) {
    const figure = figureOf(lane);
    image.append(svg("g", { transform: `translate(${width},${MARGIN})` }, ...figure.parts));
    width += Math.ceil(figure.width) + MARGIN;
    height = Math.max(height, Math.ceil(figure.height) + 2 * MARGIN);
  }
  for (const element of [image, paper]) setAll(element, { width, height });
  image.setAttribute("viewBox", `0 0 ${width} ${height}`);
  image.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");

  // Styles resolve only inside the document.
  parent.append(image);
  const drawn = [...image.querySelectorAll("rect, circle, path, text")];
  const styles = drawn.map(resolvedStyle);
  image.remove();
  drawn.forEach((element, index) => setAll(element, styles[index]!));
  // eslint-disable-next-line no-control-regex -- XML cannot hold these at all, and a user's string may.
  return `${new XMLSerializer().serializeToString(image).replace(/[\0-\x08\v\f\x0e-\x1f]/g, "\ufffd")}\n`;
}

function figureOf({ picture, frame, source }: Lane): { parts: SVGElement[]; width: number; height: number } {
  picture.settle();
  const { bounds } = picture.layout;
  const width = Math.max(NARROWEST, bounds.width);
  const graph = picture.element.cloneNode(true) as SVGElement;
  for (const element of graph.querySelectorAll(".transient, title")) element.remove();
  graph.setAttribute("transform", `translate(${(width - bounds.width) / 2 - bounds.x},${CAPTION_HEIGHT - bounds.y})`);

  const { beta, delta } = frame.stats;
  const next = frame.equation ? `step ${grouped(frame.equation.number)}` : `next rule: ${headline(frame)[0]}`;
  const state = frame.rule ? next : headline(frame)[0];
  const parts = [
    svg("text", { class: "caption-title", y: 14 }, abbreviate(source.trace.expression, Math.floor(width / textWidth("m", 14)))),
    svg(
      "text",
      { class: "caption", y: 32 },
      `${source.trace.strategy} · after ${grouped(beta)} β and ${grouped(delta)} δ · ${state}`,
    ),
    graph,
  ];
  let [x, y] = [0, CAPTION_HEIGHT + bounds.height + SAMPLE_HEIGHT];
  for (const entry of legendFor(frame, picture.layout)) {
    const room = entry.width + 5 + textWidth(entry.text, 10);
    if (x > 0 && x + room > width) [x, y] = [0, y + SAMPLE_HEIGHT];
    const text = svg("text", { class: "caption", x: entry.width / 2 + 5, y: 4 }, entry.text);
    parts.push(svg("g", { transform: `translate(${x + entry.width / 2},${y})` }, entry.sample(), text));
    x += room + 12;
  }
  return { parts, width, height: y + SAMPLE_HEIGHT / 2 };
}

function resolvedStyle(element: Element): Record<string, string> {
  const style = getComputedStyle(element);
  const names = element.tagName === "text" ? [...PAINT, ...TYPE] : PAINT;
  return Object.fromEntries(names.map((name) => [name, withPlainColours(style.getPropertyValue(name))]));
}

/** Mixed colours resolve to a notation that drawing programs do not read. */
function withPlainColours(value: string): string {
  return value.replace(
    /color\(srgb (\S+) (\S+) ([^\s)]+)[^)]*\)/,
    (_, ...channels: string[]) =>
      `rgb(${channels
        .slice(0, 3)
        .map((channel) => Math.round(255 * Number(channel)))
        .join(", ")})`,
  );
}

function setAll(element: Element, attributes: Record<string, string | number>): void {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
}
