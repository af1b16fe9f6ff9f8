// The actions that must ask the user something first.
import { grouped } from "../../common/amounts";
import { html } from "../../common/dom";
import type { Controls } from "./controls";
import { ask, choose, numberField } from "./dialogs";
import { pictureAsSvg } from "./exportSvg";
import { type Unit, UNIT_NOUNS } from "./frames";
import type { EditorHost } from "./host";
import type { Lane } from "./lane";
import { LONGEST_RECORDING, record } from "./recording";
import { lastPosition } from "./timeline";

const SUGGESTED_RECORDING = 100;

export async function askWhereToJump({ element, stepper }: Controls): Promise<void> {
  const [field, number] = numberField("Number", stepper.position, 0);
  const unit = html(
    "select",
    {},
    html("option", { value: "equation" }, "equations"),
    html("option", { value: "reduction" }, "reductions (β and δ)"),
    html("option", { value: "rule" }, "machine steps"),
  );
  unit.value = stepper.unit;
  // A recording is indexed by one unit only.
  const fields = stepper.lanes[0]?.source.lastFrame === undefined ? [field, html("label", {}, "Counted in", unit)] : [field];
  if (await ask(element, "Jump", fields, "Jump")) stepper.jump(number.valueAsNumber, unit.value as Unit);
}

export async function askForDefinition(view: Controls): Promise<void> {
  const choices = view.activeLane.source.trace.definitions.map((name) => ({ name }));
  if (choices.length === 0) throw new Error("This expression uses no function that is defined by name.");
  const definition = await choose(view.element, "Run to the next reduction of", choices, view.definition);
  if (definition === undefined) return;
  view.definition = definition;
  view.stepper.runOn({ move: "definition", definition });
}

/** Puts another strategy in `lane`, or with no lane, beside the first. */
export async function askForStrategy(view: Controls, editor: EditorHost, lane: Lane | undefined): Promise<void> {
  const current = (lane ?? view.activeLane).source.trace.strategy;
  const choices = (await editor.strategies()).map(({ name, summary, options = [] }) => ({
    name,
    summary: options.length > 0 ? `${summary}\nOptions: ${options.map((option) => `+${option.name}`).join(" ")}` : summary,
  }));
  const suggested = lane ? current : choices.find(({ name }) => name !== current)?.name;
  const strategy = await choose(view.element, lane ? "Strategy" : `Run beside ${current}`, choices, suggested, "With options");
  if (strategy !== undefined) view.openLane(editor, strategy, lane);
}

export async function askToExportPicture(view: Controls, editor: EditorHost): Promise<void> {
  const forPrint = html("input", { type: "checkbox", checked: "" });
  const field = html("label", { class: "check" }, forPrint, "Dark on white, for print, whatever the theme");
  if (!(await ask(view.element, "Export the picture as SVG", [field], "Export"))) return;
  await editor.saveImage(pictureAsSvg(view.element, view.stepper.lanes, forPrint.checked));
}

export async function askToExportPage(view: Controls, editor: EditorHost): Promise<void> {
  const { stepper } = view;
  const { unit, position, lanes } = stepper;
  const isCounted = unit === stepper.timelineUnit;
  const end = Math.max(...lanes.map(({ timeline }) => (isCounted && timeline?.complete ? lastPosition(timeline, unit) : Infinity)));
  const start = (isCounted ? end : position) <= SUGGESTED_RECORDING ? 0 : position;
  const noun = UNIT_NOUNS[unit].toLowerCase();
  const [fromField, from] = numberField(`From ${noun}`, start);
  const [toField, to] = numberField(`To ${noun}`, Math.min(end, start + SUGGESTED_RECORDING));
  const limit = () => Object.assign(to, { min: from.value, max: from.valueAsNumber + LONGEST_RECORDING - 1 });
  from.addEventListener("input", limit);
  limit();
  const note = html("p", { class: "note" }, `One file that plays offline, of up to ${grouped(LONGEST_RECORDING)} pictures.`);
  if (!(await ask(view.element, "Export steps as a web page", [fromField, toField, note], "Export"))) return;
  stepper.pause();
  stepper.enqueue(async () => {
    const progress = (count: number) => view.say(`Recording: ${grouped(count)} pictures so far…`);
    const recording = await record(lanes, unit, from.valueAsNumber, to.valueAsNumber, progress).finally(() => view.say(""));
    view.attempt(() => editor.savePage(recording));
  });
}
