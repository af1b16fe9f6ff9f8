// The space report's page: the peak, the heap over time, any leaks, and what holds the nodes.
import { grouped } from "../../common/amounts";
import { html } from "../../common/dom";
import { oneLineValue } from "../../common/values";
import type { HeapSize, Space, SpaceResult, SpaceView } from "../requests";
import { lineChart, type Point } from "../../report/page/lineChart";
import { prose } from "../../report/page/prose";
import { showReports } from "../../report/page/report";
import { findingNote } from "./findings";
import { holderTable } from "./holders";
import "./space.css";

showReports<SpaceView>(
  ({ content }) => (content ? `under ${content.strategy}` : "Measuring the heap…"),
  (result) => (result.space ? explanation(result, result.space) : []),
);

function explanation(result: SpaceView, space: Space): HTMLElement[] {
  const peak = html("strong", { class: "peak" }, `${space.peakExact ? "" : "≥ "}${grouped(space.peak.nodes)}`);
  const bound = space.peakAtMost && !space.peakExact ? ` (at most ${grouped(space.peakAtMost)})` : "";
  return [
    html("p", {}, peak, ` live nodes at the peak${bound}, after ${grouped(space.peak.reductions)} reductions`),
    outcome(result),
    html("section", {}, heapChart(space, result.strategy)),
    html("p", { class: "summary" }, ...prose(space.summary)),
    ...space.findings.map((finding) => findingNote(finding, result.isFixed ?? false)),
    html("section", {}, html("h2", {}, "What made the heap at its peak"), holderTable(space)),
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
  const cured = findings.flatMap(({ fix }) => (fix ? { strategy: "with the cure", points: fix.points } : []));
  const alternatives = findings.flatMap(({ alternative }) => alternative ?? []);
  const runs = [{ strategy, points }, ...cured, ...alternatives].slice(0, 2);
  return lineChart({
    xTitle: "Reductions",
    yTitle: "Live nodes",
    series: runs.map((run) => ({ name: run.strategy, points: run.points.map(pointOf) })),
    landmark: { label: "peak", point: pointOf(peak) },
  });
}
