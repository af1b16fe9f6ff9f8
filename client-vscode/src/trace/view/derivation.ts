// The derivation as on a blackboard: a window of consecutive lines around the current one.
import { grouped } from "../../common/amounts";
import { html } from "../../common/dom";
import { lineItem, type LineListener, reasonLine } from "./derivationLine";
import type { Line, Reason } from "./frames";

export interface DerivationSource extends LineListener {
  /** The number of the first line there is. */
  first: number;
  lines(from: number, count: number): Promise<Line[]>;
  showProblem(error: unknown): void;
}

const MOST_LINES = 120;
const BATCH = 30;
// Earlier lines cost a replay, during which the trace cannot move. Beyond this one they wait to be asked for.
const CHEAP_REPLAY = 2000;
const SETTLING_MS = 80;

export class Derivation {
  private readonly earlier = html("button", { class: "earlier", hidden: "" });
  private readonly list = html("ol", { "aria-label": "Derivation" });
  private readonly items = new Map<number, HTMLElement>();
  private readonly reasons = new WeakMap<HTMLElement, Reason>();
  private from = 0;
  private current = 0;
  private timer = 0;
  /** Changes whenever the window starts afresh, so that lines that arrive late are dropped. */
  private edition = 0;
  private loading: number | undefined;

  readonly element = html("div", { class: "derivation", tabindex: 0 }, this.earlier, this.list);

  constructor(private readonly source: DerivationSource) {
    this.earlier.addEventListener("click", (event) => {
      if (event.detail > 0) this.earlier.blur();
      void this.loadEarlier();
    });
    new ResizeObserver(() => this.scrollToCurrent()).observe(this.element);
  }

  show(line: Line): void {
    const { number } = line;
    if (number < this.from - 1 || number > this.from + this.items.size || this.items.size === 0) this.clear(number);
    this.items.get(this.current)?.removeAttribute("aria-current");
    this.current = number;
    this.add(line);
    this.items.get(number)!.ariaCurrent = "step";
    this.trim(number - this.from > MOST_LINES / 2 ? "start" : "end");
    this.scrollToCurrent();
    clearTimeout(this.timer);
    if (number - this.from < BATCH / 3 && number < CHEAP_REPLAY)
      this.timer = window.setTimeout(() => void this.loadEarlier().then(() => this.scrollToCurrent()), SETTLING_MS);
  }

  clear(from = 0): void {
    clearTimeout(this.timer);
    this.edition++;
    this.from = from;
    this.items.clear();
    this.list.replaceChildren();
  }

  /** `line` is in the window, or next to it. */
  private add(line: Line): void {
    if (this.items.has(line.number)) return;
    const item = lineItem(line, this.source);
    this.items.set(line.number, item);
    if (line.number < this.from) this.list.prepend(item);
    else this.list.append(item);
    this.from = Math.min(this.from, line.number);
    if (line.reason) this.reasons.set(item, line.reason);
    for (const number of [line.number - 1, line.number]) this.completeReason(number);
  }

  /** A step's reason says more once it has been taken: `3 + 4` becomes `3 + 4 = 7`. */
  private completeReason(number: number): void {
    const following = this.items.get(number + 1);
    const reason = following && this.reasons.get(following);
    if (reason) this.items.get(number)?.querySelector(".reason")?.replaceWith(reasonLine(reason, this.source));
  }

  private trim(side: "start" | "end"): void {
    while (this.items.size > MOST_LINES) {
      const number = side === "start" ? this.from++ : this.from + this.items.size - 1;
      this.items.get(number)?.remove();
      this.items.delete(number);
    }
    const missing = this.from - this.source.first;
    this.earlier.hidden = missing <= 0;
    this.earlier.textContent = this.loading === this.edition ? "Replaying…" : `Show earlier steps (${grouped(missing)})`;
  }

  private async loadEarlier(): Promise<void> {
    const { edition, from: end } = this;
    const start = Math.max(this.source.first, end - BATCH);
    if (start >= end || this.loading === edition) return;
    this.loading = edition;
    this.trim("end");
    const lines = await this.source.lines(start, end - start).catch((error) => {
      if (edition === this.edition) this.source.showProblem(error);
      return [];
    });
    if (edition !== this.edition) return;
    this.loading = undefined;
    const anchor = this.items.get(this.from)!;
    const distance = anchor.offsetTop - this.element.scrollTop;
    for (const line of lines.toReversed()) if (line.number === this.from - 1) this.add(line);
    this.trim("end");
    this.element.scrollTop = anchor.offsetTop - distance;
  }

  /** Shows all of the current line if there is room, and otherwise its redex. */
  private scrollToCurrent(): void {
    const item = this.items.get(this.current);
    if (!item) return;
    const { clientHeight, scrollTop } = this.element;
    const redex = item.querySelector("mark") ?? item;
    const [top, bottom] = [item.offsetTop, item.offsetTop + item.offsetHeight];
    const wanted = Math.max(Math.min(scrollTop, top), bottom + 2 - clientHeight);
    this.element.scrollTop = Math.min(wanted, redex.offsetTop - 3);
  }
}
