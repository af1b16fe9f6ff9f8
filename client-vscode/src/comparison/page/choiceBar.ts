import type { Strategy } from "../../protocol";
import { actionButton } from "../../report/page/report";
import type { ComparisonAction } from "../comparison";

/** The buttons that add to this comparison, and the one that chooses how all will start. */
export function choiceButtons(others: Strategy[]): HTMLElement[] {
  const button = actionButton<ComparisonAction>;
  const additions = others.map(({ name, summary }) => button(`+ ${name}`, { add: [name] }, { title: summary, "aria-label": `Add ${name}` }));
  const all = others.length > 1 ? [button("+ all", { add: others.map(({ name }) => name) }, { "aria-label": "Add all" })] : [];
  return [...additions, ...all, button("Choose strategies…", "choose", { class: "link", title: "Choose those that every comparison starts with" })];
}
