// Everything that the user can do, with its key and its button.
import type { Controls } from "./controls";
import type { Unit } from "./frames";
import { clamp } from "./geometry";
import type { EditorHost } from "./host";
import { askForDefinition, askForStrategy, askToExportPage, askToExportPicture, askWhereToJump } from "./prompts";
import { isSketched } from "./sketch";
import { SPEEDS } from "./stepper";
import type { Action, ActionGroup } from "./toolbar";

const ZOOM_STEP = 1.25;
const PAN_STEP = 80;
const NODE_CAPS = [25, 50, 100, 150, 300, 600];
const UNITS: Record<Unit, { name: string; face: string; next: Unit }> = {
  equation: { name: "Step by equations", face: "equations", next: "reduction" },
  reduction: { name: "Step by betas and deltas", face: "β δ only", next: "rule" },
  rule: { name: "Step by every rule", face: "every rule", next: "equation" },
};

export function actionsOf(view: Controls, editor: EditorHost | undefined): ActionGroup[] {
  const live = (actions: (view: Controls, editor: EditorHost) => Action[]) => (editor ? actions(view, editor) : []);
  const help = { name: "List the keys", keys: ["?"], text: () => "?", run: () => view.listKeys() };
  return [
    { title: "Step", actions: [...stepping(view), ...speeds(view)] },
    { title: "Go further", actions: [jump(view), ...live(running), ...live(units)] },
    { title: "Look", actions: looking(view) },
    { title: "Show", actions: [...live(showing), ...selecting(view), ...panels(view)] },
    { title: "More", actions: [...live(exporting), help] },
  ];
}

function stepping({ stepper }: Controls): Action[] {
  // A held key must not pile up moves that go on after it is let go.
  const moving = (move: () => void) => (held: boolean) => {
    if (stepper.playing) stepper.pause();
    if (!(held && stepper.busy)) move();
  };
  const back = () => stepper.canGoBack;
  const on = () => stepper.canGoOn;
  const playIcon = () => (stepper.playing ? "M5.5 3v10M10.5 3v10" : "M4.5 2.8l8.5 5.2-8.5 5.2z");
  return [
    {
      name: "Go to the start",
      keys: ["Home"],
      icon: "M4 3v10M12 3L7 8l5 5",
      enabled: back,
      run: moving(() => stepper.jump(stepper.start)),
    },
    {
      name: "Step back",
      keys: ["ArrowLeft", "PageUp"],
      icon: "M10.5 3l-5 5 5 5",
      enabled: back,
      run: moving(() => stepper.previous()),
    },
    {
      name: "Play or pause",
      keys: ["Space"],
      icon: playIcon,
      pressed: () => stepper.playing,
      run: (held) => held || stepper.togglePlay(),
    },
    {
      name: "Step forward",
      keys: ["ArrowRight", "PageDown"],
      icon: "M5.5 3l5 5-5 5",
      enabled: on,
      run: moving(() => stepper.next()),
    },
    {
      name: "Go to the end",
      keys: ["End"],
      icon: "M12 3v10M4 3l5 5-5 5",
      enabled: on,
      run: moving(() => stepper.runOn({ move: "end" })),
    },
  ];
}

function speeds(view: Controls): Action[] {
  const { stepper } = view;
  const set = (speed: number) => {
    stepper.speed = speed;
    view.refresh();
  };
  const cycle = () => set(SPEEDS[(SPEEDS.indexOf(stepper.speed) + 1) % SPEEDS.length]!);
  return [
    { name: "Next playing speed", keys: ["V"], text: () => `${stepper.speed}/s`, run: cycle },
    { name: "Play slower", keys: ["["], run: () => set(neighbour(SPEEDS, stepper.speed, -1)) },
    { name: "Play faster", keys: ["]"], run: () => set(neighbour(SPEEDS, stepper.speed, 1)) },
  ];
}

function jump(view: Controls): Action {
  return {
    name: "Jump to a step",
    keys: ["G"],
    icon: "M6.5 2.5l-2 11M11.5 2.5l-2 11M3 6h11M2 10h11",
    run: () => view.attempt(() => askWhereToJump(view)),
  };
}

function running(view: Controls): Action[] {
  const { stepper } = view;
  const choose = () => view.attempt(() => askForDefinition(view));
  const again = (held: boolean) => {
    if (view.definition === undefined) choose();
    else if (!(held && stepper.busy)) stepper.runOn({ move: "definition", definition: view.definition });
  };
  return [
    {
      name: "Run to a definition",
      keys: ["D"],
      icon: "M4 14V2.5h8.5L10.5 5.5l2 3H4",
      enabled: () => stepper.canGoOn,
      run: choose,
    },
    { name: "Run to that definition again", keys: ["Shift+D"], run: again },
  ];
}

function units(view: Controls): Action[] {
  const { stepper } = view;
  const isOverLibrary = () => view.activeLane.view.overLibrary;
  const isByEquation = () => stepper.unit === "equation";
  return [
    {
      name: "Change the size of a step",
      keys: ["R"],
      text: () => UNITS[stepper.unit].face,
      run: () => stepper.changeUnit((present) => UNITS[present].next),
    },
    ...Object.entries(UNITS).map(([unit, { name }], index) => ({
      name,
      keys: [String(index + 1)],
      run: () => stepper.changeUnit(() => unit as Unit),
    })),
    {
      name: "Step over library calls",
      keys: ["P"],
      icon: "M2.5 9a5.5 5.5 0 0110.6-1.6M13.5 3.5v4h-4M7 12a1 1 0 102 0 1 1 0 10-2 0",
      shown: isByEquation,
      pressed: isOverLibrary,
      run: () => isByEquation() && stepper.changeView(stepper.lanes, { overLibrary: !isOverLibrary() }),
    },
  ];
}

function showing(view: Controls, editor: EditorHost): Action[] {
  const { stepper } = view;
  const heap = () => view.activeLane.view;
  const cap = (by: 1 | -1) => () => stepper.changeView(stepper.lanes, { maxNodes: neighbour(NODE_CAPS, heap().maxNodes, by) });
  const isUnfolded = () => stepper.lanes.some(({ view: { open, expand } }) => open.length + expand.length > 0);
  const isSplit = () => stepper.lanes.length > 1;
  return [
    {
      name: "Two strategies side by side",
      keys: ["S"],
      icon: "M2 3h12v10H2zM8 3v10",
      pressed: isSplit,
      run: () => (isSplit() ? view.closeSecondLane() : view.attempt(() => askForStrategy(view, editor, undefined))),
    },
    { name: "Change the strategy", keys: ["C"], run: () => view.attempt(() => askForStrategy(view, editor, view.activeLane)) },
    { name: "Turn to the other strategy", keys: ["O"], run: () => view.turnToOtherLane() },
    {
      name: "Show indirections",
      keys: ["I"],
      icon: "M2 8a2 2 0 104 0 2 2 0 10-4 0M6 8h8M11 5l3 3-3 3",
      shown: () => !isSketched(view.activeLane.frame),
      pressed: () => heap().indirections,
      run: () => stepper.changeView(stepper.lanes, { indirections: !heap().indirections }),
    },
    {
      name: "Fold everything again",
      keys: ["U"],
      icon: "M3 3h10v10H3zM5.5 8h5",
      shown: () => isUnfolded() || !isSketched(view.activeLane.frame),
      enabled: isUnfolded,
      run: () => stepper.changeView(stepper.lanes, { open: [], expand: [] }),
    },
    { name: "Show more nodes", keys: ["M"], run: cap(1) },
    { name: "Show fewer nodes", keys: ["Shift+M"], run: cap(-1) },
    { name: "Open, expand or fold the selected node", keys: ["Enter"], run: () => view.activeLane.toggleSelected() },
  ];
}

function selecting(view: Controls): Action[] {
  return [
    { name: "Select the next node", keys: ["N"], run: () => view.activeLane.selectNeighbour(1) },
    { name: "Select the previous node", keys: ["Shift+N"], run: () => view.activeLane.selectNeighbour(-1) },
    { name: "Select nothing", keys: ["Escape"], run: () => view.activeLane.select(undefined) },
  ];
}

function panels({ element }: Controls): Action[] {
  // Until it is asked for, the legend comes and goes with the room for it.
  const toggleLegend = () => (element.dataset.legend = element.querySelector(".legend")?.clientHeight ? "hidden" : "shown");
  return [
    { name: "Hide or show the words beside the graph", keys: ["T"], run: () => element.classList.toggle("without-details") },
    { name: "Hide or show the legend", keys: ["L"], run: toggleLegend },
  ];
}

function looking(view: Controls): Action[] {
  const viewports = () => view.stepper.lanes.map(({ viewport }) => viewport);
  const zoom = (factor: number) => () => viewports().forEach((viewport) => viewport.zoom(factor));
  const pan = (way: string, x: number, y: number): Action => ({
    name: `Pan ${way.toLowerCase()}`,
    keys: [`Shift+Arrow${way}`],
    run: () => view.activeLane.viewport.pan({ x: x * PAN_STEP, y: y * PAN_STEP }),
  });
  return [
    { name: "Zoom out", keys: ["-"], icon: "M3 8h10", run: zoom(1 / ZOOM_STEP) },
    { name: "Zoom in", keys: ["+", "="], icon: "M3 8h10M8 3v10", run: zoom(ZOOM_STEP) },
    {
      name: "Fit the graph",
      keys: ["F"],
      icon: "M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3",
      run: () => viewports().forEach((viewport) => viewport.fit()),
    },
    pan("Left", 1, 0),
    pan("Right", -1, 0),
    pan("Up", 0, 1),
    pan("Down", 0, -1),
  ];
}

function exporting(view: Controls, editor: EditorHost): Action[] {
  return [
    {
      name: "Export the picture as SVG",
      keys: ["E"],
      icon: "M2 3h12v10H2zM2 11l4-4 3 3 2-2 3 3",
      run: () => view.attempt(() => askToExportPicture(view, editor)),
    },
    {
      name: "Export steps as a web page",
      keys: ["Shift+E"],
      icon: "M8 2v8M5 7l3 3 3-3M3 11v2.5h10V11",
      run: () => view.attempt(() => askToExportPage(view, editor)),
    },
    { name: "Reload from the source", keys: ["Shift+R"], run: () => view.reload(editor) },
  ];
}

function neighbour(values: number[], value: number, by: 1 | -1): number {
  return values[clamp(values.indexOf(value) + by, 0, values.length - 1)]!;
}
