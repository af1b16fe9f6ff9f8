// Explains the marks in a picture, with samples drawn by the code that draws the picture.
import { html, svg } from "../../common/dom";
import { edgeShapes } from "./edgeShape";
import type { Frame, HeapNode } from "./frames";
import type { EdgeStyle, Layout } from "./geometry";
import { isPatternVariable } from "./matching";
import { badge, type Look, markedState, nodeClasses, nodeParts } from "./nodeShape";
import type { Roles } from "./outline";
import { DEEPEST_SHADE } from "./shading";
import { drawnNodes, isSketched, POINTER } from "./sketch";
import { isValue } from "./sketchShape";

export interface LegendEntry {
  text: string;
  /** Of the sample, which is drawn around the origin. */
  width: number;
  sample(): SVGElement;
}

export const SAMPLE_HEIGHT = 22;
const SWATCH = 16;
const BLANK: Look = {
  kind: "application",
  label: "",
  name: null,
  state: "unevaluated",
  fresh: false,
  folded: false,
  cut: false,
  edges: [],
  detail: [],
};

type Mark = LegendEntry & { occurs(frame: Frame, layout: Layout): boolean };

const anyNode = (test: (node: HeapNode) => boolean) => (frame: Frame) => frame.nodes.some(test);

const ROOT: Mark = {
  text: "root",
  width: 10,
  sample: () => svg("path", { class: "root-mark", d: "M0,4l-4.5,-8h9z" }),
  occurs: ({ roots }) => roots.length > 0,
};
const CYCLE: Mark = { ...edgeEntry("cycle", "plain", true), occurs: (_, { edges }) => edges.some(({ closesCycle }) => closesCycle) };

const SKETCH_MARKS: Mark[] = [
  ROOT,
  { ...sketchEntry("next redex", {}, { redex: true }), occurs: ({ redex }) => redex !== null },
  { ...sketchEntry("suspended", {}), occurs: anyNode((node) => node.state === "unevaluated" && !isValue(node)) },
  {
    ...sketchEntry("waiting", { state: "running" }),
    occurs: ({ nodes, redex }) => nodes.some(({ id, state }) => state === "running" && id !== redex),
  },
  { ...sketchEntry("value", { kind: "atom", state: "evaluated" }), occurs: (frame) => drawnNodes(frame).some(isValue) },
  {
    ...sketchEntry("list cell", { kind: "pair", label: `x  ${POINTER}`, sketch: { divider: 2 } }),
    width: 28,
    occurs: anyNode(({ kind }) => kind === "pair"),
  },
  { ...sketchEntry("just made", { label: "f", fresh: true }), occurs: anyNode(({ fresh }) => fresh) },
  { ...sketchEntry("cut off", { label: "…" }), occurs: anyNode(({ cut }) => cut) },
  CYCLE,
];

const MACHINE_MARKS: Mark[] = [
  ROOT,
  { ...nodeEntry("next redex", {}, { redex: true }), occurs: ({ redex }) => redex !== null },
  { ...nodeEntry("just made", { fresh: true }), occurs: anyNode(({ fresh }) => fresh) },
  stateMark("running", "being evaluated"),
  stateMark("evaluated", "evaluated"),
  stateMark("blocked", "blocked"),
  { ...nodeEntry("folded", { folded: true, label: "f" }), occurs: anyNode(({ folded }) => folded) },
  { ...nodeEntry("cut off", { cut: true }), occurs: anyNode(({ cut }) => cut) },
  { ...nodeEntry("constructor", { kind: "constructor", label: "C" }), occurs: anyNode(({ kind }) => kind === "constructor") },
  { ...nodeEntry("bound once matched", { kind: "primitive", label: "x", detail: ["field 1 of _:_"] }), occurs: anyNode(isPatternVariable) },
  edgeMark("alternative of a case", "alternative"),
  edgeMark("body of x :=", "substituted"),
  edgeMark("argument of x :=", "bound"),
  edgeMark("variable's binding", "binding"),
  edgeMark("held, but not needed", "unneeded"),
  CYCLE,
];

function marksFor(frame: Frame): Mark[] {
  return isSketched(frame) ? SKETCH_MARKS : MACHINE_MARKS;
}

/** The entries that this picture needs. */
export function legendFor(frame: Frame, layout: Layout): LegendEntry[] {
  return [...depthScale(deepestIn(frame)), ...marksFor(frame).filter((mark) => mark.occurs(frame, layout))];
}

/** Keeps every entry that it has once needed, so that it does not flicker from step to step. */
export class Legend {
  readonly element = html("ul", { class: "legend", "aria-label": "Legend" });
  private marks: Mark[] = [];
  private deepest = 0;

  show(frame: Frame, layout: Layout): void {
    const marks = marksFor(frame).filter((mark) => this.marks.includes(mark) || mark.occurs(frame, layout));
    const deepest = isSketched(frame) ? 0 : Math.max(this.deepest, deepestIn(frame));
    if (marks.length === this.marks.length && marks.every((mark) => this.marks.includes(mark)) && deepest === this.deepest) return;
    [this.marks, this.deepest] = [marks, deepest];
    this.element.replaceChildren(
      ...[...depthScale(deepest), ...marks].map((entry) => {
        const { width } = entry;
        const viewBox = `${-width / 2} ${-SAMPLE_HEIGHT / 2} ${width} ${SAMPLE_HEIGHT}`;
        return html(
          "li",
          {},
          svg("svg", { class: "drawing", width, height: SAMPLE_HEIGHT, viewBox, "aria-hidden": "true" }, entry.sample()),
          entry.text,
        );
      }),
    );
  }
}

function deepestIn({ nodes }: Frame): number {
  return Math.min(DEEPEST_SHADE, Math.max(0, ...nodes.map(({ depth }) => depth)));
}

function depthScale(deepest: number): LegendEntry[] {
  const width = (deepest + 1) * SWATCH;
  const swatch = (depth: number) =>
    svg(
      "g",
      { transform: `translate(${depth * SWATCH - width / 2},${-SWATCH / 2})` },
      svg("rect", { class: `swatch depth-${depth}`, width: SWATCH, height: SWATCH }),
      svg("text", { class: "swatch-label", x: SWATCH / 2, y: 11.5 }, `${depth}${depth === DEEPEST_SHADE ? "+" : ""}`),
    );
  const sample = () => svg("g", {}, ...Array.from({ length: deepest + 1 }, (_, depth) => swatch(depth)));
  return deepest > 0 ? [{ text: "scope depth", width: width + 2, sample }] : [];
}

function nodeEntry(text: string, traits: Partial<Look>, roles: Roles = {}): LegendEntry {
  const look = { ...BLANK, ...traits };
  const transform = look.cut ? "translate(0,-4) scale(0.45)" : "scale(0.55)";
  const classes = nodeClasses(look, roles).replace("node", "sample");
  return { text, width: 22, sample: () => svg("g", { class: classes, transform }, ...nodeParts(look, roles)) };
}

function sketchEntry(text: string, traits: Partial<Look>, roles: Roles = {}): LegendEntry {
  return { ...nodeEntry(text, { kind: "call", label: "  ", sketch: {}, ...traits }, roles), width: 27 };
}

function stateMark(state: NonNullable<ReturnType<typeof markedState>>, text: string): Mark {
  return { text, width: 13, sample: () => badge(state, 0, 0), occurs: anyNode((node) => markedState(node) === state) };
}

function edgeEntry(text: string, style: EdgeStyle, closesCycle: boolean): LegendEntry {
  const curve = closesCycle
    ? [
        [-9, 5],
        [16, 10],
        [16, -8],
        [-9, -5],
      ]
    : [
        [-12, 0],
        [-4, 0],
        [4, 0],
        [12, 0],
      ];
  const points = curve.map(([x = 0, y = 0]) => ({ x, y }));
  const sample = () => svg("g", {}, ...edgeShapes([{ from: "", to: "", style, closesCycle, label: "", points }]));
  return { text, width: 26, sample };
}

function edgeMark(text: string, style: EdgeStyle): Mark {
  return { ...edgeEntry(text, style, false), occurs: (_, { edges }) => edges.some((edge) => edge.style === style) };
}
