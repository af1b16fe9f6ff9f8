import { html } from "../../common/dom";
import { bestRows, type Metric, readingOf, type Row } from "../comparison";
import { type LogScale, logScale } from "../logScale";
import { amountLabel } from "./amount";
import { loopMark } from "./libraryLoops";

const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact" });

export function barChart(rows: Row[], metric: Metric): HTMLElement {
  const scale = logScale(rows.map(({ result }) => readingOf(result, metric)?.amount ?? 0), metric.unit);
  const best = bestRows(rows, metric);
  const chart = html(
    "div",
    { class: "chart", role: "list", "aria-label": `${metric.title}, on a log scale` },
    ...rows.map((row, index) => {
      const bar = barRow(row, metric, scale, best.includes(row));
      bar.classList.toggle("starts-family", index > 0 && row.strategy.family !== rows[index - 1]?.strategy.family);
      return bar;
    }),
    axis(metric, scale),
  );
  chart.style.setProperty("--intervals", String(scale.ticks.length - 1));
  return chart;
}

function barRow(row: Row, metric: Metric, scale: LogScale, best: boolean): HTMLElement {
  const { strategy, result } = row;
  const track = html("div", { class: "track" });
  const label = html("span", { class: "number" });
  // What a failed run had cost by then says nothing about the cost of a value.
  const reading = result?.status === "error" ? undefined : readingOf(result, metric);
  if (reading) {
    const bar = html("div", { class: `bar ${reading.atMost === Infinity ? "open-ended" : best ? "winner" : ""}` });
    bar.style.width = `${scale.position(reading.amount) * 100}%`;
    track.append(bar);
    label.append(amountLabel(reading, metric, best));
  } else if (result?.status === "error") {
    label.append(html("span", { class: "error" }, "error"));
  }
  const name = html("span", { class: "strategy", title: strategy.summary }, strategy.name, ...loopMark(row));
  return html("div", { class: "bar-row", role: "listitem", "data-strategy": strategy.name }, name, track, label);
}

function axis(metric: Metric, scale: LogScale): HTMLElement {
  const ticks = scale.ticks.map((amount) => {
    const tick = html("span", {}, metric.key === "seconds" ? roundDuration(amount) : COMPACT.format(amount));
    tick.style.left = `${scale.position(amount) * 100}%`;
    return tick;
  });
  return html("div", { class: "axis", "aria-hidden": "true" }, ...ticks);
}

function roundDuration(seconds: number): string {
  const microseconds = Math.round(seconds * 1e6);
  if (microseconds < 1e3) return `${microseconds} µs`;
  return microseconds < 1e6 ? `${microseconds / 1e3} ms` : `${microseconds / 1e6} s`;
}
