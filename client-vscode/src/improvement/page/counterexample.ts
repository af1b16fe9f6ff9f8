import { grouped } from "../../common/amounts";
import { html } from "../../common/dom";
import type { Counterexample } from "../requests";
import { actionButton } from "../../report/page/report";

export function counterexampleSection(counterexample: Counterexample): HTMLElement {
  const head = html(
    "tr",
    {},
    html("td"),
    ...["Query", "Result"].map((title) => html("th", { scope: "col" }, title)),
    html("th", { scope: "col", class: "number" }, "Ticks"),
  );
  const rows = (["old", "new"] as const).map((side) => {
    const { expression, result, ticks } = counterexample[side];
    return html(
      "tr",
      {},
      html("th", { scope: "row", class: "faint" }, side),
      html("td", { class: "source query" }, expression),
      html("td", { class: "source" }, result),
      html("td", { class: "number" }, ticks === null ? "–" : grouped(ticks)),
    );
  });
  return html(
    "section",
    { class: "counterexample" },
    html("h2", {}, "Counterexample"),
    html("table", {}, html("thead", {}, head), html("tbody", {}, ...rows)),
    actionButton("Insert as Queries", counterexample, { title: "Add both at the end of the file" }),
  );
}
