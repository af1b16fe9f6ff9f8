// The comparison's page: a table of every count, and a chart of one.
import { html } from "../../common/dom";
import { choices, showReports } from "../../report/page/report";
import { type Comparison, isComplete, METRICS, type Row } from "../comparison";
import { barChart } from "./chart";
import { choiceButtons } from "./choiceBar";
import { loopNote } from "./libraryLoops";
import { resultTable } from "./table";
import "./comparison.css";

const table = html("div", { class: "scrolls" });
const choiceBar = html("div", { class: "choice-bar" });
const chart = html("div");
const charted = html("select", { "aria-label": "Count to chart" }, ...METRICS.map(({ key, title }) => html("option", { value: key }, title)));
const chartHeading = html("div", { class: "chart-heading" }, charted, html("span", { class: "faint" }, "on a log scale · ★ marks a clear best"));
let shown: Row[] = [];

charted.value = choices.get("charted") ?? METRICS[0].key;
charted.addEventListener("change", () => {
  choices.set("charted", charted.value);
  drawChart();
});
showReports<Comparison>(
  ({ content, running }) => progressText(content?.rows ?? [], running),
  ({ rows, others }, { running }) => {
    // A button that was replaced would lose the focus, and a click under way.
    const offer = others.map(({ name }) => name).join();
    if (choiceBar.dataset.offer !== offer) choiceBar.replaceChildren(...choiceButtons(others));
    choiceBar.dataset.offer = offer;
    shown = rows;
    table.replaceChildren(resultTable(rows, running));
    drawChart();
    return [choiceBar, table, ...loopNote(rows), chartHeading, chart];
  },
);

function drawChart(): void {
  chart.replaceChildren(barChart(shown, METRICS[charted.selectedIndex] ?? METRICS[0]));
}

function progressText(rows: Row[], running: boolean): string {
  const done = rows.filter(isComplete).length;
  if (running) return `${done} of ${rows.length} done…`;
  return done < rows.length ? `Stopped after ${done} of ${rows.length}` : `${done} ${done === 1 ? "strategy" : "strategies"}`;
}
