// The space report's page: the peak, the heap over time, any leaks, and what holds the nodes.
import { grouped } from "../../common/amounts";
import { html } from "../../common/dom";
import { oneLineValue } from "../../common/values";
import type { HeapSize, Space, SpaceResult } from "../requests";
import { lineChart, type Point } from "../../report/page/lineChart";
import { prose } from "../../report/page/prose";
import { showReports } from "../../report/page/report";
import { findingNotes } from "./findings";
import { holderTable } from "./holders";
import "./space.css";

showReports<SpaceResult>(
  ({ content }) => (content ? `under ${content.strategy}` : "Measuring the heap…"),
  (result) => (result.space ? explanation(result, result.space) : []),
);

function explanation(result: SpaceResult, space: Space): HTMLElement[] {
  const peak = html("strong", { class: "peak" }, `${space.peakExact ? "" : "≥ "}${grouped(space.peak.nodes)}`);
  return [
    html("p", {}, peak, ` live nodes at the peak, after ${grouped(space.peak.reductions)} reductions`),
    outcome(result),
    html("section", {}, heapChart(space, result.strategy)),
    ...findingNotes(space.findings),
    html("section", {}, html("h2", {}, "What holds the heap at its peak"), holderTable(space)),
  ];
}

function outcome(result: SpaceResult): HTMLElement {
  const { status, value, message } = result;
  if (status === "value") return html("p", { class: "outcome faint source", title: value ?? "" }, `⇒ ${oneLineValue(result)}`);
  const opening = status === "limit" ? "Explained as far as it ran: " : "The run ended in an error: ";
  return html("p", { class: "problem" }, opening, ...prose(message ?? status));
}

function heapChart({ points, peak, findings }: Space, strategy: string): HTMLElement {
  // Steps cannot be compared between strategies, as reductions can.
  const pointOf = ({ reductions, nodes }: HeapSize): Point => [reductions, nodes];
  const runs = [{ strategy, points }, ...findings.flatMap(({ alternative }) => alternative ?? [])];
  return lineChart({
    xTitle: "Reductions",
    yTitle: "Live nodes",
    series: runs.map((run) => ({ name: run.strategy, points: run.points.map(pointOf) })),
    landmark: { label: "peak", point: pointOf(peak) },
  });
}
