import { html } from "../../common/dom";
import type { Metric, Reading } from "../comparison";

/** An amount with its bound, if it has one, and a star if it is the best. */
export function amountLabel({ amount, atMost, bound }: Reading, metric: Metric, best: boolean): HTMLElement {
  const label = html("span", best ? { class: "best" } : {}, metric.format(amount));
  if (bound) label.prepend(html("span", { class: bound === "more than" ? "bound in-words" : "bound" }, `${bound} `));
  if (bound) label.title = atMost < Infinity ? `At most ${metric.format(atMost)}` : "Only a lower bound, so it is not ranked";
  if (best) label.prepend(html("span", { class: "star", role: "img", "aria-label": "best", title: "Best" }, "★ "));
  return label;
}
