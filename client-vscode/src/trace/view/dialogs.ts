// The questions that the view asks. They use no forms, which the webview's sandbox forbids.
import { html } from "../../common/dom";

/** Resolves to whether the user confirmed. Without `confirmLabel` there is only something to read. */
export function ask(parent: HTMLElement, title: string, content: Node[], confirmLabel?: string): Promise<boolean> {
  const cancel = html("button", {}, confirmLabel ? "Cancel" : "Close");
  const confirm = html("button", { class: "primary" }, confirmLabel ?? "");
  const buttons = html("div", { class: "buttons" }, ...(confirmLabel ? [confirm] : []), cancel);
  const dialog = html(
    "dialog",
    { "aria-label": title, tabindex: -1 },
    html("div", {}, html("h1", {}, title), ...content, buttons),
  );
  return new Promise((resolve) => {
    const finish = (confirmed: boolean) => {
      if (confirmed && ![...dialog.querySelectorAll("input")].every((input) => input.reportValidity())) return;
      dialog.close();
      dialog.remove();
      resolve(confirmed);
    };
    confirm.addEventListener("click", () => finish(true));
    cancel.addEventListener("click", () => finish(false));
    dialog.addEventListener("close", () => finish(false));
    dialog.addEventListener("click", ({ target }) => target === dialog && finish(false));
    dialog.addEventListener("dblclick", ({ target }) => target instanceof HTMLOptionElement && finish(true));
    dialog.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.target === cancel) return;
      event.preventDefault();
      event.stopPropagation();
      finish(true);
    });
    parent.appendChild(dialog).showModal();
    dialog.querySelector<HTMLInputElement>("input[type=number]")?.select();
    if (!confirmLabel) dialog.focus();
    dialog.scrollTop = 0;
  });
}

/** With `editableAs`, the choice is also shown in a field of that name, where it can be changed. */
export async function choose(
  parent: HTMLElement,
  title: string,
  choices: { name: string; summary?: string }[],
  current: string | undefined,
  editableAs?: string,
): Promise<string | undefined> {
  const options = choices.map(({ name }) => html("option", { value: name }, name));
  const list = html("select", { size: Math.max(2, Math.min(12, choices.length)), "aria-label": title }, ...options);
  list.selectedIndex = Math.max(
    0,
    choices.findIndex(({ name }) => name === current),
  );
  const summary = html("p", { class: "note summary" });
  const chosen = html("input", { type: "text", required: "", spellcheck: "false" });
  const describe = () => {
    summary.replaceChildren(choices[list.selectedIndex]?.summary ?? "");
    chosen.value = list.value;
  };
  list.addEventListener("change", describe);
  describe();
  if (editableAs && current) chosen.value = current;
  const field = editableAs ? [html("label", {}, editableAs, chosen)] : [];
  return (await ask(parent, title, [list, summary, ...field], "Choose")) ? chosen.value.trim() : undefined;
}

export function numberField(label: string, value: number, least = 0): [HTMLElement, HTMLInputElement] {
  const input = html("input", { type: "number", min: least, max: Number.MAX_SAFE_INTEGER, step: 1, required: "", value });
  return [html("label", {}, label, input), input];
}
