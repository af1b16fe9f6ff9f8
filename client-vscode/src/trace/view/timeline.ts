// Plots the size of the live heap over each run, and lets the user scrub along it.
import { grouped } from "../../common/amounts";
import { html, svg } from "../../common/dom";
import { positionOf, type Timeline, type Unit, UNIT_NOUNS } from "./frames";
import { clamp } from "./geometry";
import type { Stepper } from "./stepper";

// The plot's own units; it is stretched to fit.
const WIDTH = 1000;
const HEIGHT = 100;

export class TimelinePlot {
  private readonly curves = svg("g");
  private readonly heads = html("div");
  private readonly where = html("span", { class: "position" });
  private readonly peaks = html("span", { class: "peaks" });
  private readonly track = html(
    "div",
    { class: "track", role: "slider", tabindex: 0, "aria-label": "Position in the run" },
    svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, preserveAspectRatio: "none", "aria-hidden": "true" }, this.curves),
    this.heads,
  );
  private plotted: unknown[] = [];
  private end = 0;

  readonly element = html("footer", { class: "timeline" }, html("p", {}, this.where, this.peaks), this.track);

  constructor(private readonly stepper: Stepper) {
    this.track.addEventListener("pointerdown", (event) => {
      this.track.setPointerCapture(event.pointerId);
      stepper.pause();
      this.scrubTo(event);
    });
    this.track.addEventListener("pointermove", (event) => this.track.hasPointerCapture(event.pointerId) && this.scrubTo(event));
  }

  show(): void {
    const { lanes, timelineUnit: unit } = this.stepper;
    const { start, position } = this;
    const timelines = lanes.map(({ timeline }) => timeline);
    this.end = Math.max(position, ...timelines.map((timeline) => lastPosition(timeline, unit)));
    const inputs = [unit, this.end, ...timelines];
    if (inputs.length !== this.plotted.length || inputs.some((input, index) => input !== this.plotted[index]))
      this.plot(timelines, unit);
    this.plotted = inputs;

    const isWhole = timelines.every((timeline) => timeline?.complete);
    const isCounted = unit === this.stepper.unit && !timelines.includes(undefined);
    const total = isCounted ? ` of ${grouped(this.end)}${isWhole ? "" : " or more"}` : "";
    const text = `${UNIT_NOUNS[this.stepper.unit]} ${grouped(this.stepper.position)}${total}`;
    this.where.textContent = text;
    Object.assign(this.track, { ariaValueMin: start, ariaValueMax: this.end, ariaValueNow: position, ariaValueText: text });
    this.heads.replaceChildren(
      ...lanes.map(({ frame }, index) => {
        const head = html("i", { class: `playhead run-${index}` });
        head.style.left = `${100 * this.shareOf(positionOf(frame, unit))}%`;
        return head;
      }),
    );
  }

  private get start(): number {
    const { lanes, timelineUnit } = this.stepper;
    return Math.max(...lanes.map(({ source }) => (source.lastFrame ? positionOf(source.trace.frames[0]!, timelineUnit) : 0)));
  }

  private get position(): number {
    return Math.max(...this.stepper.lanes.map(({ frame }) => positionOf(frame, this.stepper.timelineUnit)));
  }

  private plot(timelines: (Timeline | undefined)[], unit: Unit): void {
    const peaks = timelines.map((timeline) => Math.max(0, ...(timeline?.points.map(({ nodes }) => nodes) ?? [])));
    const tallest = Math.max(1, ...peaks);
    this.curves.replaceChildren(
      ...timelines.flatMap((timeline, index) => {
        if (!timeline?.points.length) return [];
        const xs = timeline.points.map((point) => WIDTH * this.shareOf(unit === "rule" ? point.step : point.reductions));
        const line = timeline.points.map(({ nodes }, at) => `${xs[at]},${HEIGHT * (1 - (0.92 * nodes) / tallest)}`).join("L");
        return [
          svg("path", { class: `under run-${index}`, d: `M${xs[0]},${HEIGHT}L${line}V${HEIGHT}Z` }),
          svg("path", { class: `curve run-${index}`, d: `M${line}` }),
        ];
      }),
    );
    const keys = this.stepper.lanes.flatMap(({ source, timeline }, index) =>
      timeline
        ? [html("span", { class: `key run-${index}` }, `${source.trace.strategy}, peak ${timeline.peakExact ? "" : "≥ "}${grouped(peaks[index]!)}`)]
        : [],
    );
    this.peaks.replaceChildren(keys.length > 0 ? "Live nodes:" : "Measuring the heap…", ...keys);
  }

  private shareOf(position: number): number {
    const { start } = this;
    return clamp((position - start) / Math.max(1, this.end - start), 0, 1);
  }

  private scrubTo({ clientX }: PointerEvent): void {
    const { left, width } = this.track.getBoundingClientRect();
    const { start, position } = this;
    const wanted = Math.round(start + clamp((clientX - left) / width, 0, 1) * (this.end - start));
    if (wanted !== position || this.stepper.busy) this.stepper.scrub(wanted);
  }
}

export function lastPosition(timeline: Timeline | undefined, unit: Unit): number {
  return timeline?.points.at(-1)?.[unit === "rule" ? "step" : "reductions"] ?? 0;
}
