// A divider between two panes, which can be dragged, or moved with the arrow keys.
import { html } from "../../common/dom";
import { clamp } from "./geometry";

const LEAST_SHARE = 0.1;
const KEY_STEP = 0.05;
const KEY_WAYS: Record<string, number> = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

/** It sets `property`, on the whole view, to the first pane's share of a flex row or column. */
export function splitter(label: string, property: string): HTMLElement {
  const element = html("div", { class: "splitter", role: "separator", tabindex: 0, "aria-label": label, title: label });
  const style = () => element.closest<HTMLElement>(".trace")!.style;
  const shareAt = (x: number, y: number) => {
    const { left, top, width, height } = element.parentElement!.getBoundingClientRect();
    return getComputedStyle(element.parentElement!).flexDirection === "row" ? (x - left) / width : (y - top) / height;
  };
  const resize = (wanted: number) => {
    const share = clamp(wanted, LEAST_SHARE, 1 - LEAST_SHARE);
    style().setProperty(property, String(share));
    element.ariaValueNow = String(Math.round(100 * share));
  };
  element.addEventListener("pointerdown", (event) => {
    // It must not take the focus, or the arrow keys would stop stepping.
    event.preventDefault();
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener("pointermove", (event) => element.hasPointerCapture(event.pointerId) && resize(shareAt(event.clientX, event.clientY)));
  element.addEventListener("dblclick", () => style().removeProperty(property));
  element.addEventListener("keydown", (event) => {
    const way = KEY_WAYS[event.key];
    if (!way) return;
    event.stopPropagation();
    const { x, y, width, height } = element.getBoundingClientRect();
    resize(shareAt(x + width / 2, y + height / 2) + way * KEY_STEP);
  });
  return element;
}
