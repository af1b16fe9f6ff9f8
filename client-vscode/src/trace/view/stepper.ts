// Moves the lanes together. Moves are made one at a time, each from where the last one ended.
import { type Destination, destinationAt, type Frame, type HeapView, positionOf, type Unit } from "./frames";
import type { Lane } from "./lane";
import { prefersStillness } from "./motion";

export interface StepperListener {
  moved(): void;
  /** A long move ran out of time. */
  stoppedShort(): void;
  showBusy(busy: boolean): void;
  showProblem(error: unknown): void;
}

/** Moves a second. */
export const SPEEDS = [0.5, 1, 2, 4, 8, 16, 32];
const MOVE_MS = 320;
// Once it has run ahead, the server must replay the run to come back. Beyond this step, only stepping on is worth that.
const CHEAP_REPLAY = 20_000;

export class Stepper {
  lanes: Lane[] = [];
  speed = 2;
  playing = false;
  private readonly waiting: (() => Promise<void>)[] = [];
  private working = false;
  private playTimer = 0;
  private scrubbedTo: number | undefined;

  /** `start` is the first position there is, which in a recording need not be 0. */
  constructor(
    public unit: Unit,
    readonly start: number,
    private readonly listener: StepperListener,
  ) {}

  get busy(): boolean {
    return this.working;
  }

  get position(): number {
    return Math.max(...this.lanes.map(({ frame }) => positionOf(frame, this.unit)));
  }

  /** The heap is measured by a run that does not count equations. */
  get timelineUnit(): Unit {
    return this.unit === "equation" ? "rule" : this.unit;
  }

  get canGoBack(): boolean {
    return this.position > this.start;
  }

  get canGoOn(): boolean {
    return this.unfinished.length > 0;
  }

  next(): void {
    this.enqueue(() => this.stepForward());
  }

  previous(): void {
    this.enqueue(async () => {
      // A run that finished early waits until the other has come back to it.
      const isWaiting = (lane: Lane) => lane.frame.status !== "running" && positionOf(lane.frame, this.unit) < this.position;
      const lanes = this.lanes.filter((lane) => positionOf(lane.frame, this.unit) > this.start && !isWaiting(lane));
      await this.move(lanes, { move: "previous" });
    });
  }

  /** Takes every run that has not finished to its end, or to its next entry into a definition. */
  runOn(destination: Destination): void {
    this.enqueue(() => this.move(this.unfinished, destination));
  }

  /** The server counts equations only at that unit, and reductions only at the others, so the unit may have to change. */
  jump(position: number, countedIn?: Unit): void {
    this.enqueue(() => {
      const counted = countedIn ?? this.unit;
      const canStay = counted === "rule" || (counted === "equation") === (this.unit === "equation");
      return this.move(this.lanes, destinationAt(position, counted), {}, canStay ? this.unit : counted);
    });
  }

  /** Like `jump`, along the timeline. Positions that the pointer has already left are skipped. */
  scrub(position: number): void {
    const isQueued = this.scrubbedTo !== undefined;
    this.scrubbedTo = position;
    if (isQueued) return;
    this.enqueue(() => {
      const destination = destinationAt(this.scrubbedTo ?? position, this.timelineUnit);
      this.scrubbedTo = undefined;
      return this.move(this.lanes, destination);
    });
  }

  /** `choose` is given the unit as it is when the moves before this one have been made. */
  changeUnit(choose: (present: Unit) => Unit): void {
    this.enqueue(async () => {
      const [present, unit] = [this.unit, choose(this.unit)];
      await this.move(this.lanes, (lane) => lane.placeIn(unit, present), {}, unit);
      for (const lane of this.lanes) lane.arriveIn(unit);
    });
  }

  changeView(lanes: Lane[], change: Partial<HeapView>): void {
    this.enqueue(async () => {
      await this.move(lanes, { move: "stay" }, change);
      for (const lane of lanes) lane.bringSelectionIntoView(this.duration);
    });
  }

  togglePlay(): void {
    if (this.playing) return this.pause();
    if (!this.canGoOn) this.jump(this.start);
    this.playing = true;
    this.playOn();
    this.listener.moved();
  }

  pause(): void {
    clearTimeout(this.playTimer);
    this.playing = false;
    this.listener.moved();
  }

  /** Runs `work` when every move before it has been made. */
  enqueue(work: () => Promise<void>): void {
    this.waiting.push(work);
    if (!this.working) void this.drain();
  }

  /** The view changes to `unit` only once its frames have come. */
  async move(lanes: Lane[], to: Destination | ((lane: Lane) => Destination), change: Partial<HeapView> = {}, unit = this.unit): Promise<void> {
    const { duration } = this;
    const arrivals = await Promise.all(
      lanes.map(async (lane) => {
        const destination = typeof to === "function" ? to(lane) : to;
        const frame = await lane.fetch(destination, unit, { ...lane.view, ...change });
        return { lane, destination, frame, layout: await lane.promptLayout(frame) };
      }),
    );
    this.unit = unit;
    arrivals.forEach(({ lane, destination: { move }, frame, layout }) => {
      const before = lane.frame;
      lane.changeView(change);
      lane.show(frame, layout, duration);
      if (move === "next" || move === "previous") lane.remember(move === "next" ? "previous" : "next", unit, before);
      if (move === "previous") lane.prepare(move, unit, duration);
      else if (lane.frame.status === "running" && (move === "next" || lane.frame.step < CHEAP_REPLAY))
        lane.prepare("next", unit, duration);
    });
    this.listener.moved();
    if (arrivals.some(({ lane, frame, destination }) => this.unfinished.includes(lane) && fallsShort(frame, destination)))
      this.listener.stoppedShort();
  }

  private get unfinished(): Lane[] {
    return this.lanes.filter(({ frame, source }) => frame.status === "running" && frame !== source.lastFrame);
  }

  private get duration(): number {
    if (prefersStillness()) return 0;
    return this.playing ? Math.min(MOVE_MS * 1.5, 700 / this.speed) : MOVE_MS;
  }

  private stepForward(): Promise<void> {
    return this.move(this.unfinished, { move: "next" });
  }

  private playOn(): void {
    this.enqueue(async () => {
      if (!this.playing) return;
      const due = performance.now() + 1000 / this.speed;
      await this.stepForward();
      clearTimeout(this.playTimer);
      if (!this.canGoOn) this.pause();
      else if (this.playing) this.playTimer = window.setTimeout(() => this.playOn(), due - performance.now());
    });
  }

  private async drain(): Promise<void> {
    this.listener.showBusy((this.working = true));
    try {
      for (let work = this.waiting.shift(); work; work = this.waiting.shift()) await work();
    } catch (error) {
      this.waiting.length = 0;
      this.scrubbedTo = undefined;
      this.pause();
      this.listener.showProblem(error);
    } finally {
      this.listener.showBusy((this.working = false));
    }
  }
}

function fallsShort(frame: Frame, { move, step = 0, reduction = 0, equation = 0 }: Destination): boolean {
  return move === "end" || frame.step < step || positionOf(frame, "reduction") < reduction || positionOf(frame, "equation") < equation;
}
