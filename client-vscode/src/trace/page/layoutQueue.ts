// Hands heaps to the layout worker one at a time. Graphviz cannot be interrupted, so a slow worker is replaced.
import type { Layout } from "../view/geometry";
import type { Heap } from "../view/sketch";

interface Job {
  heap: Heap;
  finish(layout: Layout | undefined): void;
}

const LONGEST_MS = 2000;
const LONGEST_WHILE_OTHERS_WAIT_MS = 500;
// Two lanes, each with the frame on screen and the next. Older ones have been stepped past.
const MOST_WAITING = 4;

export class LayoutQueue {
  private readonly waiting: Job[] = [];
  private worker: Worker | undefined;
  private isReady = false;
  private running: { job: Job; since: number } | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly startWorker: () => Worker) {
    this.start();
  }

  /** Undefined if the engine failed or ran out of time. */
  layOut({ nodes, roots, redex, equation }: Heap): Promise<Layout | undefined> {
    return new Promise((finish) => {
      this.waiting.push({ heap: { nodes, roots, redex, equation }, finish });
      if (this.waiting.length > MOST_WAITING) this.waiting.shift()?.finish(undefined);
      if (!this.worker) this.start();
      this.goOn();
    });
  }

  private start(): void {
    const worker = (this.worker = this.startWorker());
    worker.onmessage = ({ data }: MessageEvent<Layout | "ready">) => {
      if (data === "ready") this.isReady = true;
      else this.running?.job.finish(data);
      this.running = undefined;
      this.goOn();
    };
    worker.onerror = () => this.giveUp();
  }

  private goOn(): void {
    clearTimeout(this.timer);
    const job = this.isReady && !this.running ? this.waiting.shift() : undefined;
    if (job) {
      this.running = { job, since: performance.now() };
      this.worker?.postMessage(job.heap);
    }
    if (!this.running) return;
    const limit = this.waiting.length > 0 ? LONGEST_WHILE_OTHERS_WAIT_MS : LONGEST_MS;
    this.timer = setTimeout(() => this.giveUp(), this.running.since + limit - performance.now());
  }

  private giveUp(): void {
    clearTimeout(this.timer);
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    const hadStarted = this.isReady;
    // A worker that cannot even start is tried again only when the next heap comes.
    for (const job of hadStarted ? [this.running?.job] : this.waiting.splice(0)) job?.finish(undefined);
    this.worker = this.running = undefined;
    this.isReady = false;
    if (hadStarted) this.start();
  }
}
