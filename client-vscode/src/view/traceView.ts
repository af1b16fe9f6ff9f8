// The graph trace, for any web page that can supply a FrameSource.
import { Details } from "./details";
import { html } from "./dom";
import type { Frame, FrameSource, Trace } from "./frames";
import { GraphPicture } from "./graph";
import { LayoutEngine } from "./layout";
import { nodeSize } from "./nodeShape";
import { type Move, Stepper } from "./stepper";
import { type Action, Toolbar } from "./toolbar";
import { Viewport } from "./viewport";
import "./trace.css";

const ZOOM_STEP = 1.25;

export async function showTrace(parent: HTMLElement, source: FrameSource): Promise<void> {
  const problem = html("p", { class: "problem", role: "alert" });
  const root = parent.appendChild(html("main", { class: "trace" }, problem));
  const showProblem = (error: unknown) => problem.replaceChildren(error instanceof Error ? error.message : String(error));
  try {
    const [trace, engine] = await Promise.all([source.open(), LayoutEngine.load()]);
    const [first] = trace.frames;
    if (!first) throw new Error("The trace has no frames.");

    const picture = new GraphPicture();
    const viewport = new Viewport(picture.element);
    const details = new Details();
    const showFrame = (frame: Frame) => {
      const layout = engine.layOut(frame.nodes, frame.roots, nodeSize);
      const focus = frame.redex ?? frame.roots[0];
      problem.replaceChildren();
      picture.draw(layout, frame.redex);
      details.show(frame);
      viewport.show(layout, focus === undefined ? undefined : layout.nodes.get(focus));
      toolbar.refresh();
      root.dataset.step = String(frame.step);
    };
    const stepper = new Stepper(source, first, { showFrame, showProblem, showBusy: (busy) => (root.ariaBusy = String(busy)) });
    const toolbar = new Toolbar([stepActions(stepper), zoomActions(viewport)]);

    root.replaceChildren(html("header", {}, heading(trace), toolbar.element), problem, viewport.element, details.element);
    showFrame(first);
  } catch (error) {
    showProblem(error);
  }
}

function heading({ expression, strategy }: Trace): HTMLElement {
  return html(
    "h1",
    {},
    html("span", { class: "expression", title: expression }, expression),
    html("span", { class: "strategy", title: "Strategy" }, strategy),
  );
}

function stepActions(stepper: Stepper): Action[] {
  const action = (name: string, move: Move, key: string, icon: string): Action => ({
    name,
    icon,
    keys: [key],
    enabled: () => stepper.canMove(move),
    // A held key must not pile up moves that go on after it is let go.
    run: (held) => {
      if (!(held && stepper.busy)) void stepper.move(move);
    },
  });
  return [
    action("Go to the start", "first", "Home", "M4 3v10M12 3L7 8l5 5"),
    action("Step back", "previous", "ArrowLeft", "M10.5 3l-5 5 5 5"),
    action("Step forward", "next", "ArrowRight", "M5.5 3l5 5-5 5"),
    action("Go to the end", "end", "End", "M12 3v10M4 3l5 5-5 5"),
  ];
}

function zoomActions(viewport: Viewport): Action[] {
  return [
    { name: "Zoom out", keys: ["-"], icon: "M3 8h10", run: () => viewport.zoom(1 / ZOOM_STEP) },
    { name: "Zoom in", keys: ["+", "="], icon: "M3 8h10M8 3v10", run: () => viewport.zoom(ZOOM_STEP) },
    { name: "Fit the graph", keys: ["F", "f"], icon: "M3 6V3h3M10 3h3v3M13 10v3h-3M6 13H3v-3", run: () => viewport.fit() },
  ];
}
