// One line of a derivation: the term, why its calls wait, and the equation that leads on.
import { grouped } from "../../common/amounts";
import { html } from "../../common/dom";
import type { Line, Marked, Reason, SourceLocation } from "./frames";

export interface LineListener {
  goTo(number: number): void;
  reveal(location: SourceLocation): void;
}

export function lineItem({ number, term, waiting, next }: Line, listener: LineListener): HTMLElement {
  const goTo = html("button", { class: "number", "aria-label": `Go to step ${number}`, tabindex: -1 }, grouped(number));
  const whys = waiting.map(({ text, state }) =>
    html("p", { class: "why" }, ...withCode(text), ...(state ? [", which is ", html("code", {}, ...marked(state))] : [])),
  );
  const body = html("div", {}, html("pre", { class: "term" }, ...marked(term)), ...whys, ...(next ? [reasonLine(next, listener)] : []));
  const item = html("li", { "data-number": number }, goTo, body);
  item.addEventListener("click", () => {
    goTo.blur();
    // Someone who has dragged over a term wants to copy it.
    if (getSelection()?.isCollapsed !== false) listener.goTo(number);
  });
  return item;
}

export function reasonLine({ kind, text, location, inside }: Reason, listener: LineListener): HTMLElement {
  // The other kinds quote code, whose backquotes are its own.
  const words = ["library", "call", "choice"].includes(kind) ? withCode(text) : [text];
  const quotation = location ? html("a", { role: "link", tabindex: 0, title: "Show it in the source" }, ...words) : html("span", {}, ...words);
  if (location) {
    const follow = (event: Event) => {
      event.stopPropagation();
      quotation.blur();
      listener.reveal(location);
    };
    quotation.addEventListener("click", follow);
    quotation.addEventListener("keydown", (event) => event.key === "Enter" && follow(event));
  }
  const owner = inside ? [" ", html("span", { class: "inside" }, "in the library's ", html("code", {}, inside))] : [];
  return html("p", { class: "reason" }, "= { ", quotation, " }", ...owner);
}

function marked({ before, redex, after }: Marked): (Node | string)[] {
  return redex ? [before, html("mark", {}, redex), after] : [before, after];
}

/** Backquotes mark code, unless the code has backquotes of its own, as in x `mod` 2. */
function withCode(text: string): (Node | string)[] {
  const parts = text.split("`");
  const isCode = (index: number) => index % 2 === 1;
  if (parts.length % 2 === 0 || parts.some((part, index) => isCode(index) && part !== part.trim())) return [text];
  return parts.map((part, index) => (isCode(index) ? html("code", {}, part) : part));
}
