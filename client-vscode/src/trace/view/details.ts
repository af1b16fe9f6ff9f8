// The words and numbers beside the graph.
import { grouped } from "../../common/amounts";
import { html } from "../../common/dom";
import { withoutFinalNewline } from "../../common/values";
import type { Frame, NodeId } from "./frames";

const COUNTS: Record<string, [label: string, meaning: string]> = {
  beta: ["β", "Beta reductions so far"],
  specializing: ["β specializing", "Those of the betas so far that were spent specializing"],
  delta: ["δ", "Primitive reductions so far"],
  copies: ["copies", "Nodes made by substitution so far"],
  steps: ["steps", "Machine transitions so far"],
  rounds: ["rounds", "Rounds so far, in each of which every processor may take a step"],
  work: ["work", "Steps of all the processors so far"],
  wasted: ["wasted", "Steps that the result has not needed so far"],
  speedup: ["× speed-up", "Useful work divided by rounds"],
};

export class Details {
  readonly rule = html("p", { class: "rule", "aria-live": "polite" });
  private readonly texts = html("div");
  private readonly stack = html("div", { class: "stack", tabindex: 0 });

  readonly element = html("div", { class: "details" }, html("div", { class: "texts", tabindex: 0 }, this.texts), this.stack);

  constructor(private readonly select: (node: NodeId) => void) {}

  /** `card` describes the selected node. It goes above the term, where it cannot hide the graph. */
  show(frame: Frame, card: HTMLElement): void {
    if (card.nextSibling !== this.texts) this.texts.before(card);
    const [name, description] = headline(frame);
    this.rule.dataset.status = frame.status;
    this.rule.replaceChildren(html("strong", { class: "rule-name" }, name), " ", description);
    this.texts.replaceChildren(
      ...textSection("Output", "output", outputOf(frame)),
      ...textSection("Control", "control", frame.control),
      ...textSection("Term", "term", frame.term),
    );
    this.showStack(frame);
  }

  private showStack({ stack, stackDepth, nodes }: Frame): void {
    const visible = new Set(nodes.map(({ id }) => id));
    const entries = stack.map(({ node, text }) => {
      if (node === null || !visible.has(node)) return html("li", {}, html("span", { title: text }, text));
      const link = html("button", { title: text }, text);
      link.addEventListener("click", (event) => {
        if (event.detail > 0) link.blur();
        this.select(node);
      });
      return html("li", {}, link);
    });
    const hidden = stackDepth - stack.length;
    const note = stackDepth === 0 ? "empty" : hidden > 0 ? `and ${grouped(hidden)} more` : "";
    this.stack.replaceChildren(
      html("h2", { title: "Innermost first" }, "Stack"),
      html("ol", {}, ...entries),
      html("p", { class: "note" }, note),
    );
  }
}

export function countsOf({ stats }: Frame): HTMLElement[] {
  return Object.entries(stats).map(([key, count]) => {
    const [label, meaning] = COUNTS[key] ?? [key, `${key} so far`];
    const noun = count === 1 ? label.replace(/ies$/, "y").replace(/s$/, "") : label;
    return html("span", { title: meaning }, html("b", { "data-count": key }, grouped(count)), ` ${noun}`);
  });
}

export function textSection(title: string, name: string, text: string | null | undefined): HTMLElement[] {
  return text ? [html("h2", {}, title), html("pre", { class: name }, ...text.split("\n").map(hangingLine))] : [];
}

/** Every value prints as something, so a finished run with no text was an action that wrote none. */
export function outputOf({ output, status }: Frame): string | null {
  if (output === "" && status === "value") return "(no output)";
  return output && (withoutFinalNewline(output) || output);
}

/** A line that wraps under its own indentation, so that the layout of the code survives a narrow panel. */
function hangingLine(line: string): HTMLElement {
  const element = html("div", {}, line);
  element.style.setProperty("--hang", `${Math.max(0, line.search(/\S/)) + 2}ch`);
  return element;
}

export function headline({ rule, status, message }: Frame): [name: string, description: string] {
  if (rule) return [rule.name, rule.description];
  return status === "error" || status === "limit" ? [status, message ?? ""] : ["done", "Nothing is left to reduce."];
}
