import { html } from "../../common/dom";
import { oneLineValue } from "../../common/values";
import type { Measurement } from "../../protocol";
import { familyTitle } from "../../strategy/families";
import { bestRows, furtherStats, METRICS, readingOf, type Row } from "../comparison";
import { amountLabel } from "./amount";
import { loopMark } from "./libraryLoops";

const COLUMNS = METRICS.length + 2;

export function resultTable(rows: Row[], running: boolean): HTMLElement {
  const titles = METRICS.map(({ title }) => html("th", { scope: "col", class: "metric" }, title));
  const head = html("tr", {}, html("th", { scope: "col" }, "Strategy"), html("th", { scope: "col" }, "Value"), ...titles);
  const families = [...new Set(rows.map(({ strategy }) => strategy.family))];
  const groups = families.map((family) => {
    const title = html("th", { scope: "rowgroup", colspan: COLUMNS }, familyTitle(family));
    const members = rows.filter(({ strategy }) => strategy.family === family);
    const heading = families.length > 1 ? [html("tr", { class: "family" }, title)] : [];
    return html("tbody", {}, ...heading, ...members.flatMap((row) => tableRows(row, rows, running)));
  });
  return html("table", {}, html("thead", {}, head), ...groups);
}

function tableRows(row: Row, all: Row[], running: boolean): HTMLElement[] {
  const { strategy, result } = row;
  const name = html("th", { scope: "row", class: "strategy", title: strategy.summary }, strategy.name, ...loopMark(row));
  const main = html("tr", { class: "result", "data-strategy": strategy.name }, name);
  if (!result) {
    main.append(html("td", { colspan: COLUMNS - 1, class: "faint" }, running ? "running…" : "stopped"));
    return [main];
  }
  const amounts = METRICS.map((metric) => {
    const reading = readingOf(result, metric);
    if (metric.key === "peak" && result.peakPending && running) return html("td", { class: "number faint" }, "counting…");
    return html("td", { class: "number" }, reading ? amountLabel(reading, metric, bestRows(all, metric).includes(row)) : "–");
  });
  main.append(valueCell(result), ...amounts);
  const unbroken = furtherStats(result).map((text) => text.replaceAll(" ", "\u00a0").replaceAll("-", "-\u2060"));
  const detail = [result.status !== "limit" && result.message, ...unbroken].filter(Boolean).join(" · ");
  if (!detail) return [main];
  return [main, html("tr", { class: "detail", "data-strategy": strategy.name }, html("td"), html("td", { colspan: COLUMNS - 1 }, detail))];
}

function valueCell(result: Measurement): HTMLElement {
  const { status, value, message } = result;
  if (status === "limit") return html("td", { class: "value limit" }, message ?? status);
  if (status === "error") return html("td", { class: "value error" }, status);
  return html("td", { class: "value source", title: value ?? "" }, oneLineValue(result));
}
