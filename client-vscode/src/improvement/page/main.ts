// The improvement report's page: the verdict, the evidence against, and how the costs grow.
import type { Growth, Judgement } from "../../protocol";
import { lineChart, type Series } from "../../report/page/lineChart";
import { prose } from "../../report/page/prose";
import { onState, problemNote, ReportHeader } from "../../report/page/report";
import { count } from "../../resultText";
import { html } from "../../view/dom";
import type { ImprovementReport } from "../improvementReport";
import { counterexampleSection } from "./counterexample";
import "./improvement.css";

const VERDICTS: Record<Judgement["verdict"], { sign: string; title: string }> = {
  improved: { sign: "✓", title: "An improvement in every test" },
  equivalent: { sign: "=", title: "Equivalent in every test" },
  costsMore: { sign: "✗", title: "Not an improvement: it can cost more" },
  differ: { sign: "≠", title: "Not an improvement: the results differ" },
  undecided: { sign: "?", title: "Undecided" },
};

const header = new ReportHeader();
const body = html("main");
document.body.append(header.element, body);

onState<ImprovementReport>((report) => {
  const { judgement, problem, running } = report;
  const progress = running ? "Testing contexts…" : judgement ? `Contexts tested: ${count(judgement.contexts)}` : problem ? "" : "Stopped";
  header.update(`${report.old} → ${report.new}`, progress, running);
  body.replaceChildren(...problemNote(problem));
  if (judgement) body.append(verdictNote(judgement));
  if (judgement?.counterexample) body.append(counterexampleSection(judgement.counterexample));
  if (judgement?.growth) body.append(growthSection(judgement.growth, report));
});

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

function growthSection({ context, points, summary }: Growth, report: ImprovementReport): HTMLElement {
  const series = (["old", "new"] as const).map(
    (side): Series => ({ name: `${side}: ${report[side]}`, points: points.map((point) => [point.size, point[side]]) }),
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
