// The position in a trace. Moves are made one at a time, each from where the last one ended.
import type { Frame, FrameQuery, FrameSource } from "./frames";

export type Move = "first" | "previous" | "next" | "end";

export interface StepperListener {
  showFrame(frame: Frame): void;
  showBusy(busy: boolean): void;
  showProblem(error: unknown): void;
}

export class Stepper {
  private current: Frame;
  private readonly waiting: Move[] = [];
  private working = false;

  constructor(
    private readonly source: FrameSource,
    private readonly first: Frame,
    private readonly listener: StepperListener,
  ) {
    this.current = first;
  }

  get busy(): boolean {
    return this.working;
  }

  canMove(move: Move): boolean {
    const backwards = move === "first" || move === "previous";
    return backwards ? this.current.step > this.first.step : this.current.status === "running";
  }

  async move(move: Move): Promise<void> {
    this.waiting.push(move);
    if (this.working) return;
    this.setWorking(true);
    try {
      for (let next = this.waiting.shift(); next; next = this.waiting.shift()) {
        if (!this.canMove(next)) continue;
        this.current = await this.source.frame(this.queryFor(next));
        this.listener.showFrame(this.current);
      }
    } catch (error) {
      this.waiting.length = 0;
      this.listener.showProblem(error);
    } finally {
      this.setWorking(false);
    }
  }

  private queryFor(move: Move): FrameQuery {
    return move === "first" ? { step: this.first.step, move: "stay" } : { step: this.current.step, move };
  }

  private setWorking(working: boolean): void {
    this.working = working;
    this.listener.showBusy(working);
  }
}
