// Buttons, keys and the list of keys, from one table so that they cannot disagree.
import { html, svg } from "../../common/dom";
import { keyOf } from "./keyPress";

export interface Action {
  name: string;
  /** Values of `KeyboardEvent.key`, with letters in capitals and `Shift+` where it matters. The first is the one shown. */
  keys: string[];
  /** The button's face: a path on a 16 by 16 grid, or words. An action with neither has only its key. */
  icon?: string | (() => string);
  text?: () => string;
  /** Whether the button has any use at present. Its key works regardless. */
  shown?: () => boolean;
  enabled?: () => boolean;
  pressed?: () => boolean;
  /** `held` is true when a key is repeating. */
  run: (held: boolean) => void;
}

export interface ActionGroup {
  title: string;
  actions: Action[];
}

const KEY_NAMES: Record<string, string> = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓", Escape: "Esc" };

export class Toolbar {
  readonly element = html("div", { class: "toolbar", role: "toolbar", "aria-label": "Trace controls" });
  private readonly buttons = new Map<Action, HTMLButtonElement>();

  constructor(private readonly groups: ActionGroup[]) {
    for (const { actions } of groups) {
      const buttons = actions.filter(({ icon, text }) => icon ?? text).map((action) => this.addButton(action));
      if (buttons.length > 0) this.element.append(html("div", {}, ...buttons));
    }
  }

  refresh(): void {
    for (const [{ shown, enabled, pressed, icon, text }, button] of this.buttons) {
      button.hidden = shown?.() === false;
      // Not `disabled`: a focused button that is disabled swallows the keys.
      button.ariaDisabled = String(enabled?.() === false);
      if (pressed) button.ariaPressed = String(pressed());
      if (text && button.textContent !== text()) button.textContent = text();
      if (typeof icon === "function") button.querySelector("path")?.setAttribute("d", icon());
    }
  }

  handleKey(event: KeyboardEvent): void {
    const target = event.target as Element;
    const key = keyOf(event);
    if (key === undefined || document.querySelector("dialog[open]")) return;
    if (target.closest("button") && (event.key === " " || event.key === "Enter")) return;
    const action = this.groups.flatMap(({ actions }) => actions).find(({ keys }) => keys.includes(key));
    if (!action) return;
    event.preventDefault();
    action.run(event.repeat);
  }

  keyList(): HTMLElement {
    const row = ({ name, keys }: Action) => [html("dt", {}, html("kbd", {}, keyName(keys))), html("dd", {}, name)];
    const sections = this.groups.map(({ title, actions }) =>
      html("section", {}, html("h2", {}, title), html("dl", {}, ...actions.flatMap(row))),
    );
    return html("div", { class: "keys" }, ...sections);
  }

  private addButton(action: Action): HTMLButtonElement {
    const { name, keys, icon } = action;
    const button = html("button", {
      "aria-label": name,
      "aria-keyshortcuts": keys[0] ?? "",
      title: `${name} (${keyName(keys)})`,
    });
    if (icon)
      button.append(
        svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", typeof icon === "string" ? { d: icon } : {})),
      );
    button.addEventListener("click", (event) => {
      // After a click with the mouse, Space must play and not press this button again.
      if (event.detail > 0) button.blur();
      action.run(false);
    });
    this.buttons.set(action, button);
    return button;
  }
}

function keyName([key = ""]: string[]): string {
  return key.replace(/\w+$/, (name) => KEY_NAMES[name] ?? name);
}
