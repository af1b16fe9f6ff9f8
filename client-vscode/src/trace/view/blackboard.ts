// The words beside the graph when stepping by equation: the derivation, and what the run has come to.
import { html } from "../../common/dom";
import { Derivation, type DerivationSource } from "./derivation";
import { outputOf, textSection } from "./details";
import type { Frame, Line } from "./frames";

export class Blackboard {
  readonly derivation: Derivation;
  readonly element: HTMLElement;
  private readonly grouped = html(
    "p",
    { class: "grouped" },
    "Under this strategy steps are only grouped. The terms and the graph are the machine's.",
  );
  private readonly outcome = html("div", { class: "outcome", "aria-live": "polite" });

  constructor(source: DerivationSource) {
    this.derivation = new Derivation(source);
    this.element = html("div", { class: "blackboard" }, this.grouped, this.derivation.element, this.outcome);
  }

  /** `card` describes the selected node. */
  show(frame: Frame, line: Line, card: HTMLElement): void {
    if (card.parentElement !== this.element) this.element.prepend(card);
    this.grouped.hidden = line.exact;
    const { status, message } = frame;
    const ending = status === "error" || status === "limit" ? [html("p", { class: "ending" }, message ?? status)] : [];
    this.outcome.dataset.status = status;
    this.outcome.replaceChildren(...textSection(status === "running" ? "Output so far" : "Output", "output", outputOf(frame)), ...ending);
    this.derivation.show(line);
  }
}
