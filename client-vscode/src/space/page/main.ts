// The space report's page: the peak, the heap over time, any leaks, and what holds the nodes.
import type { HeapSize, Space, SpaceResult } from "../../protocol";
import { lineChart, type Point } from "../../report/page/lineChart";
import { prose } from "../../report/page/prose";
import { onState, problemNote, ReportHeader } from "../../report/page/report";
import { count } from "../../resultText";
import { html } from "../../view/dom";
import type { SpaceReport } from "../spaceReport";
import { findingNotes } from "./findings";
import { holderTable } from "./holders";
import "./space.css";

const header = new ReportHeader();
const body = html("main");
document.body.append(header.element, body);

onState<SpaceReport>(({ expression, running, result, problem }) => {
  const progress = running ? "Measuring the heap…" : problem ? "" : result ? `under ${result.strategy}` : "Stopped";
  header.update(expression, progress, running);
  body.replaceChildren(...problemNote(problem), ...(result?.space ? explanation(result, result.space) : []));
});

function explanation(result: SpaceResult, space: Space): HTMLElement[] {
  const peak = html("strong", { class: "peak" }, `${space.peakExact ? "" : "≥ "}${count(space.peak.nodes)}`);
  return [
    html("p", {}, peak, ` live nodes at the peak, after ${count(space.peak.reductions)} reductions`),
    outcome(result),
    html("section", {}, heapChart(space)),
    ...findingNotes(space.findings),
    html("section", {}, html("h2", {}, "What holds the heap at its peak"), holderTable(space)),
  ];
}

function outcome({ status, value, message }: SpaceResult): HTMLElement {
  if (status === "value") return html("p", { class: "outcome faint source", title: value ?? "" }, `⇒ ${value}`);
  const opening = status === "limit" ? "Explained as far as it ran: " : "The run ended in an error: ";
  return html("p", { class: "problem" }, opening, ...prose(message ?? status));
}

function heapChart({ points, peak, findings }: Space): HTMLElement {
  // Trimming changes the number of steps, but not of reductions.
  const pointOf = ({ reductions, nodes }: HeapSize): Point => [reductions, nodes];
  const trimmed = findings.find(({ trimmedPoints }) => trimmedPoints)?.trimmedPoints;
  return lineChart({
    xTitle: "Reductions",
    yTitle: "Live nodes",
    series: [{ name: "this run", points: points.map(pointOf) }, ...(trimmed ? [{ name: "with trimming", points: trimmed.map(pointOf) }] : [])],
    landmark: { label: "peak", point: pointOf(peak) },
  });
}
