// Buttons and their keys, from one list so that every action has both.
import { html, svg } from "./dom";

export interface Action {
  name: string;
  /** A path on a 16 by 16 grid. */
  icon: string;
  /** Values of `KeyboardEvent.key`; the first is shown in the tooltip. */
  keys: string[];
  enabled?: () => boolean;
  /** `held` is true when a key is repeating. */
  run: (held: boolean) => void;
}

const KEY_NAMES: Record<string, string> = { ArrowLeft: "←", ArrowRight: "→" };

export class Toolbar {
  readonly element = html("div", { class: "toolbar", role: "toolbar", "aria-label": "Trace controls" });
  private readonly buttons = new Map<Action, HTMLButtonElement>();

  constructor(groups: Action[][]) {
    for (const group of groups) this.element.append(html("div", {}, ...group.map((action) => this.addButton(action))));
    window.addEventListener("keydown", (event) => this.handleKey(event));
  }

  refresh(): void {
    // Not `disabled`: a focused button that is disabled swallows the keys.
    for (const [action, button] of this.buttons) button.ariaDisabled = String(action.enabled?.() === false);
  }

  private addButton(action: Action): HTMLButtonElement {
    const [key = ""] = action.keys;
    const button = html(
      "button",
      { "aria-label": action.name, "aria-keyshortcuts": key, title: `${action.name} (${KEY_NAMES[key] ?? key})` },
      svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: action.icon })),
    );
    button.addEventListener("click", () => action.run(false));
    this.buttons.set(action, button);
    return button;
  }

  private handleKey(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const action = [...this.buttons.keys()].find(({ keys }) => keys.includes(event.key));
    if (!action) return;
    event.preventDefault();
    action.run(event.repeat);
  }
}
