// The graph trace, for any web page that can supply a TraceSource.
import { html } from "../../common/dom";
import { actionsOf } from "./actions";
import type { Controls } from "./controls";
import { ask } from "./dialogs";
import { destinationAt, positionOf, type Unit } from "./frames";
import type { EditorHost, TraceSource } from "./host";
import { Lane } from "./lane";
import { askForStrategy } from "./prompts";
import { splitter } from "./splitter";
import { Stepper } from "./stepper";
import { TimelinePlot } from "./timeline";
import { Toolbar } from "./toolbar";
import "./theme.css";
import "./trace.css";
import "./graph.css";
import "./derivation.css";

// The timeline runs the whole trace, which must not compete with the first picture.
const TIMELINE_DELAY_MS = 150;
// The layout engine may still be loading.
const FIRST_PATIENCE_MS = 400;

export class TraceView implements Controls {
  readonly element = html("main", { class: "trace" });
  readonly stepper: Stepper;
  readonly firstPicture: Promise<void>;
  activeLane: Lane;
  definition: string | undefined;
  private readonly expression = html("h1", { class: "expression" });
  private readonly outdated = html("p", { class: "notice outdated", role: "status" });
  private readonly progress = html("p", { class: "notice", role: "status" });
  private readonly problem = html("p", { class: "notice problem", role: "alert" });
  private readonly laneRow = html("div", { class: "lanes" });
  private readonly laneSplitter = splitter("Resize the two strategies", "--first-lane-share");
  private readonly toolbar: Toolbar;
  private readonly timeline: TimelinePlot;
  private readonly closing = new AbortController();

  constructor(
    parent: HTMLElement,
    sources: TraceSource[],
    unit: Unit,
    private readonly editor?: EditorHost,
  ) {
    const lanes = sources.map((source) => this.laneFor(source, undefined));
    this.activeLane = lanes[0]!;
    this.stepper = new Stepper(unit, Math.max(...lanes.map(({ frame }) => positionOf(frame, unit))), {
      moved: () => this.showMove(),
      stoppedShort: () => this.say("This is as far as it got in a few seconds. Ask again to go on."),
      showBusy: (busy) => (this.element.ariaBusy = String(busy)),
      showProblem: (error) => this.showProblem(error),
    });
    this.toolbar = new Toolbar(actionsOf(this, editor));
    this.timeline = new TimelinePlot(this.stepper);
    const header = html("header", {}, this.expression, this.toolbar.element);
    this.element.append(header, this.outdated, this.progress, this.problem, this.laneRow, this.timeline.element);
    this.element.classList.toggle("live", editor !== undefined);
    parent.append(this.element);
    window.addEventListener("keydown", (event) => this.toolbar.handleKey(event), { signal: this.closing.signal });
    this.setLanes(lanes);
    this.firstPicture = this.showFirstFrames(lanes);
    this.stepper.enqueue(() => this.firstPicture);
  }

  /** Runs `work`, and shows why if it fails. */
  attempt(work: () => Promise<void>): void {
    work().catch((error) => this.showProblem(error));
  }

  say(message: string): void {
    this.progress.textContent = message;
  }

  listKeys(): void {
    void ask(this.element, "Keys", [this.toolbar.keyList()]);
  }

  showOutdated(message: string): void {
    const reload = html("button", { class: "primary", title: "Reload from the source (Shift+R)" }, "Reload");
    reload.addEventListener("click", () => this.editor && this.reload(this.editor));
    this.outdated.replaceChildren(html("span", {}, message), reload);
  }

  reload(editor: EditorHost): void {
    this.stepper.enqueue(async () => {
      const lanes: Lane[] = [];
      // Cleared first, as the source may change again while the traces open.
      const notice = [...this.outdated.childNodes];
      this.outdated.replaceChildren();
      try {
        for (const { chosenStrategy } of this.stepper.lanes)
          lanes.push(this.laneFor(await editor.open(chosenStrategy), chosenStrategy));
      } catch (error) {
        for (const lane of lanes) lane.close();
        this.outdated.replaceChildren(...notice);
        throw error;
      }
      await this.bringIn(lanes, this.stepper.start);
    });
  }

  /** Runs `strategy` in place of the lane `replaced`, or else beside the first, from as many steps in. */
  openLane(editor: EditorHost, strategy: string, replaced: Lane | undefined): void {
    this.stepper.enqueue(async () => {
      const lane = this.laneFor(await editor.open(strategy), strategy);
      const { lanes, position } = this.stepper;
      await this.bringIn(replaced ? lanes.map((other) => (other === replaced ? lane : other)) : [lanes[0]!, lane], position);
    });
  }

  /** Shows the debugger's run at `equation`, undoing any choice that would number its steps differently. */
  follow(editor: EditorHost, equation: number): void {
    const { stepper } = this;
    stepper.pause();
    stepper.enqueue(async () => {
      const [first, ...others] = stepper.lanes;
      const own = first?.chosenStrategy === undefined ? undefined : this.laneFor(await editor.open(undefined), undefined);
      if (own) this.setLanes([own, ...others]);
      await stepper.move(stepper.lanes, { equation }, { overLibrary: false }, "equation");
    });
  }

  closeSecondLane(): void {
    this.stepper.enqueue(() => this.bringIn(this.stepper.lanes.slice(0, 1), this.stepper.position));
  }

  turnToOtherLane(): void {
    this.activeLane = this.stepper.lanes.find((lane) => lane !== this.activeLane) ?? this.activeLane;
    this.refresh();
  }

  refresh(): void {
    const { lanes } = this.stepper;
    this.toolbar.refresh();
    this.timeline.show();
    for (const lane of lanes) lane.element.classList.toggle("active", lanes.length > 1 && lane === this.activeLane);
  }

  close(): void {
    this.stepper.pause();
    this.closing.abort();
    for (const lane of this.stepper.lanes) lane.close();
    this.element.remove();
  }

  private laneFor(source: TraceSource, chosenStrategy: string | undefined): Lane {
    const { editor } = this;
    const lane = new Lane(source, chosenStrategy, {
      selected: (selectedLane, node) => {
        this.activeLane = selectedLane;
        this.refresh();
        editor?.reveal(node?.location ?? null);
      },
      changeView: (changed, change) => editor && this.stepper.changeView([changed], change),
      goToEquation: (number) => {
        this.stepper.pause();
        this.stepper.jump(number, "equation");
      },
      reveal: (location) => editor?.reveal(location),
      showProblem: (error) => this.showProblem(error),
    });
    lane.strategyButton.disabled = !editor;
    if (editor) {
      lane.strategyButton.title = "Change the strategy (C)";
      lane.strategyButton.addEventListener("click", () => {
        lane.strategyButton.blur();
        this.attempt(() => askForStrategy(this, editor, lane));
      });
    }
    return lane;
  }

  private async showFirstFrames(lanes: Lane[]): Promise<void> {
    for (const lane of lanes) {
      lane.show(lane.frame, await lane.promptLayout(lane.frame, FIRST_PATIENCE_MS), 0);
      lane.prepare("next", this.stepper.unit, TIMELINE_DELAY_MS);
    }
    this.showMove();
  }

  private async bringIn(lanes: Lane[], position: number): Promise<void> {
    const { maxNodes, indirections, overLibrary } = this.activeLane.view;
    const added = this.setLanes(lanes);
    await this.stepper.move(added, destinationAt(position, this.stepper.unit), { maxNodes, indirections, overLibrary });
  }

  /** Returns the lanes that are new. */
  private setLanes(lanes: Lane[]): Lane[] {
    const added = lanes.filter((lane) => !this.stepper.lanes.includes(lane));
    for (const lane of this.stepper.lanes) if (!lanes.includes(lane)) lane.close();
    this.stepper.lanes = lanes;
    if (!lanes.includes(this.activeLane)) this.activeLane = added[0] ?? lanes[0]!;
    this.laneRow.replaceChildren(...lanes.flatMap(({ element }, index) => (index > 0 ? [this.laneSplitter, element] : [element])));
    this.expression.textContent = this.expression.title = this.activeLane.source.trace.expression;
    for (const lane of added) setTimeout(() => void this.plot(lane), TIMELINE_DELAY_MS);
    this.refresh();
    return added;
  }

  private async plot(lane: Lane): Promise<void> {
    try {
      lane.timeline = await lane.source.timeline();
    } catch (error) {
      lane.timeline = { points: [], complete: false, peakExact: false };
      if (lane.element.isConnected) this.showProblem(error);
    }
    this.timeline.show();
  }

  private showMove(): void {
    if (this.closing.signal.aborted) return;
    const frames = this.stepper.lanes.map(({ frame }) => frame);
    this.problem.replaceChildren();
    this.say("");
    this.refresh();
    this.editor?.highlight(frames.flatMap(({ location }) => location ?? []));
    this.element.dataset.unit = this.stepper.unit;
    this.element.dataset.step = String(frames[0]?.step);
  }

  private showProblem(error: unknown): void {
    this.problem.textContent = error instanceof Error ? error.message : String(error);
  }
}
