import { grouped } from "../../common/amounts";
import { html } from "../../common/dom";
import type { Holder, Space } from "../requests";
import { actionButton } from "../../report/page/report";

const PERCENT = new Intl.NumberFormat("en-US", { style: "percent" });

export function holderTable({ holders, peak }: Space): HTMLElement {
  const head = html(
    "tr",
    {},
    html("th", { scope: "col" }, "Made by"),
    html("th", { scope: "col", colspan: 2 }, "Share"),
    html("th", { scope: "col", class: "number" }, "Nodes"),
  );
  const rows = holders.map((holder) => holderRow(holder, holder.nodes / Math.max(peak.nodes, 1)));
  return html("table", { class: "holders" }, html("thead", {}, head), html("tbody", {}, ...rows));
}

function holderRow({ name, nodes, location }: Holder, share: number): HTMLElement {
  const bar = html("div", { class: "bar" });
  bar.style.width = `${share * 100}%`;
  return html(
    "tr",
    {},
    html("th", { scope: "row", class: "source", title: name }, location ? actionButton(name, location, { class: "link" }) : name),
    html("td", { class: "share" }, bar),
    html("td", { class: "number faint" }, share < 0.005 ? "<1%" : PERCENT.format(share)),
    html("td", { class: "number nodes" }, grouped(nodes)),
  );
}
