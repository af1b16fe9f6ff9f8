// The improvement report's page: the verdict, the evidence against, and how the costs grow.
import { grouped } from "../../common/amounts";
import { html } from "../../common/dom";
import type { Growth, Judgement } from "../requests";
import { lineChart, type Series } from "../../report/page/lineChart";
import { prose } from "../../report/page/prose";
import { showReports } from "../../report/page/report";
import { counterexampleSection } from "./counterexample";
import "./improvement.css";

const VERDICTS: Record<Judgement["verdict"], { sign: string; title: string }> = {
  improved: { sign: "✓", title: "An improvement in every test" },
  equivalent: { sign: "=", title: "Equivalent in every test" },
  costsMore: { sign: "✗", title: "Not an improvement: it can cost more" },
  differ: { sign: "≠", title: "Not an improvement: the results differ" },
  undecided: { sign: "?", title: "Undecided" },
};

showReports<Judgement>(
  ({ content }) => (content ? `Contexts tested: ${grouped(content.contexts)}` : "Testing contexts…"),
  (judgement) => [
    verdictNote(judgement),
    ...(judgement.counterexample ? [counterexampleSection(judgement.counterexample)] : []),
    ...(judgement.growth ? [growthSection(judgement.growth, judgement)] : []),
  ],
);

function verdictNote({ verdict, summary, notes }: Judgement): HTMLElement {
  const { sign, title } = VERDICTS[verdict];
  return html(
    "section",
    { class: "verdict callout", "data-verdict": verdict },
    html("h2", {}, html("span", { class: "sign", "aria-hidden": "true" }, sign), title),
    html("p", {}, ...prose(summary)),
    ...(notes.length > 0 ? [html("ul", {}, ...notes.map((note) => html("li", {}, ...prose(note))))] : []),
  );
}

function growthSection({ context, points, summary }: Growth, judgement: Judgement): HTMLElement {
  const series = (["old", "new"] as const).map(
    (side): Series => ({ name: `${side}: ${judgement[side]}`, points: points.map((point) => [point.size, point[side]]) }),
  );
  return html(
    "section",
    { class: "growth" },
    html("h2", {}, "How the cost grows"),
    html("p", {}, ...prose(summary)),
    html("p", { class: "faint" }, "Measured on queries like ", html("code", {}, context)),
    lineChart({ xTitle: "Input size", yTitle: "Ticks", series }),
  );
}
