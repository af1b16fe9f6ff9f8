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
  costsMore: { sign: "✗", title: "Not strictly an improvement" },
  differ: { sign: "≠", title: "Not an improvement" },
  undecided: { sign: "?", title: "Undecided" },
};

showReports<Judgement>(
  ({ content }) => (content ? `Contexts tested: ${grouped(content.contexts)}` : "Testing contexts…"),
  (judgement) => {
    const against = judgement.counterexample ? [counterexampleSection(judgement.counterexample)] : [];
    const growth = judgement.growth ? [growthSection(judgement.growth, judgement)] : [];
    // The evidence for what the headline says first comes first.
    const evidence = judgement.growth?.outcome ? [...growth, ...against] : [...against, ...growth];
    return [verdictNote(judgement), ...evidence, ...notesSection(judgement.notes)];
  },
);

function verdictNote({ verdict, headline, summary, growth }: Judgement): HTMLElement {
  const { sign, title } = VERDICTS[verdict];
  const isTrade = verdict === "costsMore" && growth?.outcome === "gain";
  return html(
    "section",
    { class: `verdict callout${isTrade ? " trade" : ""}`, "data-verdict": verdict },
    html("h2", {}, html("span", { class: "sign", "aria-hidden": "true" }, isTrade ? "↘" : sign), ...prose(headline)),
    html("p", {}, html("strong", {}, `${title}.`), " ", ...prose(summary)),
  );
}

function notesSection(notes: string[]): HTMLElement[] {
  if (notes.length === 0) return [];
  const list = html("ul", {}, ...notes.map((note) => html("li", {}, ...prose(note))));
  return [html("section", { class: "notes" }, html("h2", {}, "Notes"), list)];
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
