// The comparison's page: a table of every count, and a chart of one.
import { html } from "../../common/dom";
import { choices, showReports } from "../../report/page/report";
import { METRICS, type Row } from "../comparison";
import { barChart } from "./chart";
import { loopNote } from "./libraryLoops";
import { resultTable } from "./table";
import "./comparison.css";

const table = html("div", { class: "scrolls" });
const chart = html("div");
const charted = html("select", { "aria-label": "Count to chart" }, ...METRICS.map(({ key, title }) => html("option", { value: key }, title)));
const chartHeading = html("div", { class: "chart-heading" }, charted, html("span", { class: "faint" }, "on a log scale · ★ marks the best"));
let shown: Row[] = [];

charted.value = choices.get("charted") ?? METRICS[0].key;
charted.addEventListener("change", () => {
  choices.set("charted", charted.value);
  drawChart();
});
showReports<Row[]>(
  ({ content = [], running }) => progressText(content, running),
  (rows, { running }) => {
    shown = rows;
    table.replaceChildren(resultTable(rows, running));
    drawChart();
    return [table, ...loopNote(rows), chartHeading, chart];
  },
);

function drawChart(): void {
  chart.replaceChildren(barChart(shown, METRICS[charted.selectedIndex] ?? METRICS[0]));
}

function progressText(rows: Row[], running: boolean): string {
  const done = rows.filter(({ result }) => result).length;
  if (running) return `${done} of ${rows.length} done…`;
  return done < rows.length ? `Stopped after ${done} of ${rows.length}` : `${done} strategies`;
}
