// The comparison's page: a table of every count, and a chart of one.
import { choices, onState, ReportHeader } from "../../report/page/report";
import { html } from "../../view/dom";
import { type Comparison, METRICS } from "../comparison";
import { barChart } from "./chart";
import { resultTable } from "./table";
import "./comparison.css";

const header = new ReportHeader();
const problem = html("p", { class: "problem", role: "alert", hidden: "" });
const table = html("div", { class: "scrolls" });
const chart = html("div");
const charted = html("select", { "aria-label": "Count to chart" }, ...METRICS.map(({ key, title }) => html("option", { value: key }, title)));
const chartHeading = html("div", { class: "chart-heading" }, charted, html("span", { class: "faint" }, "on a log scale · ★ marks the best"));
const results = html("main", { hidden: "" }, table, chartHeading, chart);
document.body.append(header.element, problem, results);

let shown: Comparison | undefined;

charted.value = choices.get("charted") ?? METRICS[0].key;
charted.addEventListener("change", () => {
  choices.set("charted", charted.value);
  if (shown) render(shown);
});
onState(render);

function render(comparison: Comparison): void {
  shown = comparison;
  header.update(comparison.expression, progressText(comparison), comparison.running);
  problem.textContent = comparison.problem ?? "";
  problem.hidden = !comparison.problem;
  results.hidden = comparison.rows.length === 0;
  table.replaceChildren(resultTable(comparison));
  chart.replaceChildren(barChart(comparison.rows, METRICS[charted.selectedIndex] ?? METRICS[0]));
}

function progressText({ rows, running }: Comparison): string {
  const done = rows.filter(({ result }) => result).length;
  if (running) return `${done} of ${rows.length} done…`;
  if (done < rows.length) return `Stopped after ${done} of ${rows.length}`;
  return done > 0 ? `${done} strategies` : "";
}
