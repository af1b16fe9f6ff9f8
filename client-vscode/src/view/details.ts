// The words and numbers under the graph: the next rule or the outcome, the counts, the term and the output.
import { html } from "./dom";
import type { Counts, Frame } from "./frames";

const COUNTS: { key: keyof Counts; label: string; meaning: string }[] = [
  { key: "beta", label: "β", meaning: "Beta reductions so far" },
  { key: "delta", label: "δ", meaning: "Primitive reductions so far" },
  { key: "copies", label: "copies", meaning: "Nodes made by substitution so far" },
  { key: "steps", label: "steps", meaning: "Machine transitions so far" },
];

export class Details {
  private readonly rule = html("p", { class: "rule", "aria-live": "polite" });
  private readonly counts = html("p", { class: "counts" });
  private readonly texts = html("dl", { class: "texts", tabindex: 0 });

  readonly element = html("section", { class: "details" }, this.rule, this.counts, this.texts);

  show(frame: Frame): void {
    const [name, description] = headline(frame);
    this.rule.dataset.status = frame.status;
    this.rule.replaceChildren(html("strong", { class: "rule-name" }, name), " ", description);
    this.counts.replaceChildren(
      ...COUNTS.map(({ key, label, meaning }) =>
        html("span", { title: meaning }, html("b", { "data-count": key }, frame.stats[key].toLocaleString("en-US")), ` ${label}`),
      ),
    );
    const row = (title: string, name: string, text: string | null) =>
      text ? [html("dt", {}, title), html("dd", { class: name }, text)] : [];
    this.texts.replaceChildren(...row("Output", "output", frame.output), ...row("Term", "term", frame.term));
  }
}

function headline({ rule, status, message }: Frame): [name: string, description: string] {
  if (rule) return [rule.name, rule.description];
  return status === "error" ? ["error", message ?? ""] : ["done", "Nothing is left to reduce."];
}
