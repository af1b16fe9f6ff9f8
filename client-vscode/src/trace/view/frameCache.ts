// Remembers recent frames and their layouts, so that stepping back, or to a frame fetched ahead, costs only drawing.
import type { Frame, FrameQuery } from "./frames";
import type { Layout } from "./geometry";
import type { TraceSource } from "./host";

const CAPACITY = 64;

export class FrameCache {
  private readonly frames = new Map<string, Promise<Frame>>();
  private readonly layouts = new WeakMap<Frame, Promise<Layout | undefined>>();

  constructor(private readonly source: TraceSource) {}

  /** Only single steps are kept: a longer move may stop short, and must then get further the next time. */
  frame(query: FrameQuery): Promise<Frame> {
    if (query.move !== "next" && query.move !== "previous") return this.fetch(query);
    const key = keyOf(query);
    const frame = this.frames.get(key) ?? this.fetch(query);
    this.keep(key, frame);
    frame.catch(() => this.frames.delete(key));
    return frame;
  }

  remember(query: FrameQuery, frame: Frame): void {
    this.keep(keyOf(query), Promise.resolve(frame));
  }

  layout(frame: Frame): Promise<Layout | undefined> {
    const layout = this.layouts.get(frame) ?? this.source.layOut(frame);
    this.layouts.set(frame, layout);
    void layout.then((found) => found ?? this.layouts.delete(frame));
    return layout;
  }

  private async fetch(query: FrameQuery): Promise<Frame> {
    const [frame] = await this.source.frames(query);
    if (!frame) throw new Error("The server sent no frame.");
    return frame;
  }

  private keep(key: string, frame: Promise<Frame>): void {
    this.frames.delete(key);
    this.frames.set(key, frame);
    if (this.frames.size > CAPACITY) this.frames.delete(this.frames.keys().next().value!);
  }
}

function keyOf({ step, equation, move, unit, view }: FrameQuery): string {
  return JSON.stringify([step, equation, move, unit, view]);
}
