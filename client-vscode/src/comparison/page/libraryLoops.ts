// Marks the rows that ran different library code from the others, and says so.
import { html } from "../../common/dom";
import { prose } from "../../report/page/prose";
import { loopedFunctions, type Row } from "../comparison";

export function loopMark(row: Row): HTMLElement[] {
  const names = loopedFunctions([row]);
  return names.length > 0 ? [html("span", { class: "loop-mark", title: `Ran different library code for ${names.join(", ")}` }, " †")] : [];
}

export function loopNote(rows: Row[]): HTMLElement[] {
  const names = loopedFunctions(rows).map((name) => `\`${name}\``);
  if (names.length === 0) return [];
  const reason = `They reduce under lambdas, so to stay linear the recursion in ${names.join(", ")} is a loop of one parameter.`;
  return [html("p", { class: "loop-note faint" }, "† These rows ran different library code. ", ...prose(reason))];
}
