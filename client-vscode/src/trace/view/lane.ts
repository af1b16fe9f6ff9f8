// One strategy's run on the screen: its graph, the words beside it, and what the user has selected and opened.
import { grouped } from "../../common/amounts";
import { html } from "../../common/dom";
import { Blackboard } from "./blackboard";
import { countsOf, Details } from "./details";
import { FrameCache } from "./frameCache";
import {
  DEFAULT_VIEW,
  type Destination,
  destinationAt,
  type Frame,
  type FrameQuery,
  type HeapNode,
  type HeapView,
  type NodeId,
  positionOf,
  type SourceLocation,
  type Timeline,
  type Unit,
} from "./frames";
import type { Layout } from "./geometry";
import { GraphPicture } from "./graph";
import type { TraceSource } from "./host";
import { Inspector } from "./inspector";
import { Legend } from "./legend";
import { prefersStillness } from "./motion";
import { simpleLayout } from "./simpleLayout";
import { splitter } from "./splitter";
import { Viewport } from "./viewport";

export interface LaneListener {
  /** The user has turned to this lane, and selected this node or none. */
  selected(lane: Lane, node: HeapNode | undefined): void;
  changeView(lane: Lane, change: Partial<HeapView>): void;
  goToEquation(number: number): void;
  reveal(location: SourceLocation): void;
  showProblem(error: unknown): void;
}

// After this the simple layout is shown, until the engine's comes.
const PATIENCE_MS = 120;
const LATE_LAYOUT_MOVE_MS = 200;
// Each frame of a movement redraws every edge, and in a large picture nobody can follow it anyway.
const MOST_NODES_TO_MOVE = 60;
const TALL_PICTURE = 400;

export class Lane {
  readonly picture = new GraphPicture();
  readonly viewport = new Viewport(this.picture.element, (target) => this.click(target));
  readonly strategyButton: HTMLButtonElement;
  readonly element: HTMLElement;
  frame: Frame;
  view = DEFAULT_VIEW;
  timeline: Timeline | undefined;
  private readonly cache: FrameCache;
  private readonly inspector = new Inspector((rows) => this.markSelection(rows));
  private readonly details = new Details((id) => this.select(id));
  private readonly blackboard: Blackboard;
  private readonly words = html("div", { class: "words" });
  private readonly counts = html("p", { class: "counts" });
  private readonly legend = new Legend();
  private readonly cutNote = html("p", { class: "cut-note" });
  private selection: NodeId | undefined;
  private layoutTimer = 0;
  /** Where the lane stood in each unit since it last moved, so that switching to and fro does not drift. */
  private readonly places = new Map<Unit, number>();

  /** `chosenStrategy` is absent if the lane follows the file's own. */
  constructor(
    readonly source: TraceSource,
    readonly chosenStrategy: string | undefined,
    private readonly listener: LaneListener,
  ) {
    const { strategy, frames } = source.trace;
    if (!frames[0]) throw new Error("The trace has no frames.");
    this.frame = frames[0];
    this.cache = new FrameCache(source);
    this.strategyButton = html("button", { class: "strategy" }, strategy);
    this.blackboard = new Blackboard({
      first: positionOf(this.frame, "equation"),
      lines: async (equation, count) => {
        const view = { ...DEFAULT_VIEW, maxNodes: 1, overLibrary: this.view.overLibrary };
        return (await source.frames({ equation, count, unit: "equation", view })).flatMap((frame) => frame.equation ?? []);
      },
      goTo: (number) => listener.goToEquation(number),
      reveal: (location) => listener.reveal(location),
      showProblem: (error) => listener.showProblem(error),
    });
    const stage = html("div", { class: "stage" }, this.viewport.element);
    const figure = html("div", { class: "figure" }, stage, this.cutNote, this.legend.element);
    const panes = html("div", { class: "panes" }, figure, splitter("Resize the graph", "--graph-share"), this.words);
    const heading = html("div", { class: "lane-heading" }, this.strategyButton, this.counts);
    this.element = html("section", { class: "lane", "aria-label": `Under ${strategy}` }, heading, this.details.rule, panes);
  }

  fetch(destination: Destination, unit: Unit, view = this.view): Promise<Frame> {
    clearTimeout(this.layoutTimer);
    return this.cache.frame(this.query(destination, unit, view));
  }

  /** The engine's layout, if it comes soon enough to wait for. */
  promptLayout(frame: Frame, patience = PATIENCE_MS): Promise<Layout | undefined> {
    return Promise.race([this.cache.layout(frame), new Promise<undefined>((resolve) => setTimeout(resolve, patience))]);
  }

  /** Where to go to show the present place in another unit. */
  placeIn(unit: Unit, present: Unit): Destination {
    const position = positionOf(this.frame, present);
    if (this.places.get(present) !== position) this.places.clear();
    this.places.set(present, position);
    const known = position === 0 ? 0 : this.places.get(unit);
    return known === undefined ? { step: this.frame.step } : destinationAt(known, unit);
  }

  arriveIn(unit: Unit): void {
    this.places.set(unit, positionOf(this.frame, unit));
  }

  changeView(change: Partial<HeapView>): void {
    const before = this.view;
    this.view = { ...before, ...change };
    if (this.view.overLibrary === before.overLibrary) return;
    this.blackboard.derivation.clear();
    this.places.clear();
  }

  show(frame: Frame, layout: Layout | undefined, duration: number): void {
    this.frame = frame;
    this.showWords();
    this.draw(layout ?? simpleLayout(frame), duration);
    this.element.dataset.layout = layout ? "engine" : "simple";
    this.element.dataset.step = String(frame.step);
    if (!layout) void this.awaitLayout(frame);
  }

  /** Notes that `move` leads from here to `frame`. */
  remember(move: "next" | "previous", unit: Unit, frame: Frame): void {
    this.cache.remember(this.query({ move }, unit), frame);
  }

  /** Fetches the frame that is likely to be wanted next, and lays it out once the picture is at rest. */
  prepare(move: "next" | "previous", unit: Unit, restsIn: number): void {
    // A failure is reported if the user does make this move.
    const frame = this.fetch({ move }, unit).catch(() => undefined);
    this.layoutTimer = window.setTimeout(() => void frame.then((next) => next && this.cache.layout(next)), restsIn);
  }

  select(id: NodeId | undefined): void {
    this.selection = id;
    this.showSelection();
    this.inspector.element.scrollIntoView({ block: "nearest" });
    this.listener.selected(this, this.selectedNode);
  }

  /** Walks the selection through the graph, starting at the redex. */
  selectNeighbour(by: 1 | -1): void {
    const ids = [...new Set(this.picture.layout.nodes.map(({ id }) => id))];
    const index = ids.findIndex((id) => id === this.selection);
    this.select(index < 0 ? (ids.find((id) => id === this.frame.redex) ?? ids[0]) : ids.at((index + by) % ids.length));
    this.bringIntoView(this.selection, 160);
  }

  /** Opens, expands or folds the selected node, whichever it allows. */
  toggleSelected(mayFold = true): void {
    const node = this.selectedNode;
    const { open, expand } = this.view;
    if (node?.folded) this.listener.changeView(this, { open: [...open, node.id] });
    else if (node?.cut) this.listener.changeView(this, { expand: [...expand, node.id] });
    else if (node && mayFold && open.includes(node.id)) this.fold(node.id);
  }

  bringSelectionIntoView(duration: number): void {
    if (this.selectedNode) this.bringIntoView(this.selection, duration);
  }

  close(): void {
    clearTimeout(this.layoutTimer);
    this.blackboard.derivation.clear();
    this.element.remove();
    this.source.close();
  }

  private get selectedNode(): HeapNode | undefined {
    return this.selection === undefined ? undefined : this.picture.heap.get(this.selection);
  }

  private async awaitLayout(frame: Frame): Promise<void> {
    const layout = await this.cache.layout(frame);
    if (!layout || frame !== this.frame) return;
    this.draw(layout, prefersStillness() ? 0 : LATE_LAYOUT_MOVE_MS);
    this.element.dataset.layout = "engine";
  }

  private showWords(): void {
    const { frame, blackboard, details, inspector } = this;
    const pane = frame.equation ? blackboard.element : details.element;
    if (this.words.firstChild !== pane) this.words.replaceChildren(pane);
    this.element.classList.toggle("by-equation", frame.equation !== undefined);
    this.counts.replaceChildren(...countsOf(frame));
    if (frame.equation) blackboard.show(frame, frame.equation, inspector.element);
    else details.show(frame, inspector.element);
  }

  private draw(layout: Layout, wanted: number): void {
    const { frame } = this;
    const duration = layout.nodes.length > MOST_NODES_TO_MOVE ? 0 : wanted;
    this.picture.draw(frame, layout, this.view.open, duration);
    // It keeps the room that it is given, or the panes would jump from step to step.
    if (frame.equation && layout.bounds.height > TALL_PICTURE) this.element.classList.add("tall");
    this.legend.show(frame, this.picture.layout);
    const isCut = frame.nodes.some(({ cut }) => cut);
    this.cutNote.textContent = isCut ? `Cut off at ${grouped(frame.nodes.length)} nodes around the redex` : "";
    this.showSelection();
    this.bringIntoView(frame.redex ?? frame.roots[0], duration);
  }

  private query(destination: Destination, unit: Unit, view = this.view): FrameQuery {
    const isPlaced = (destination.step ?? destination.reduction ?? destination.equation) !== undefined;
    // Equations are numbered afresh when library calls are stepped over, so then the machine's step keeps the place.
    const equation = unit === "equation" && view.overLibrary === this.view.overLibrary ? this.frame.equation?.number : undefined;
    const here = equation === undefined ? { step: this.frame.step } : { equation };
    return { ...(!isPlaced && here), ...destination, unit, view };
  }

  private fold(id: NodeId): void {
    this.listener.changeView(this, { open: this.view.open.filter((other) => other !== id) });
  }

  private click(target: Element): void {
    const id = target.closest<SVGElement>(".node")?.dataset.id;
    if (target.closest(".is-fold")) return this.fold(Number(id));
    this.select(id === undefined ? undefined : Number(id));
    this.toggleSelected(false);
  }

  private bringIntoView(id: NodeId | undefined, duration: number): void {
    const { bounds, nodes } = this.picture.layout;
    this.viewport.show(
      bounds,
      nodes.find((node) => node.id === id),
      duration,
    );
  }

  private showSelection(): void {
    this.inspector.show(this.selectedNode);
    this.markSelection(this.selectedNode?.memo ?? []);
  }

  private markSelection(memo: { from: NodeId; to: NodeId }[]): void {
    const marks = new Map<NodeId, string>();
    for (const { from, to } of memo) marks.set(from, "original").set(to, "copy");
    if (this.selection !== undefined) marks.set(this.selection, "selected");
    this.picture.mark(marks);
  }
}
