// All that the view knows of the world around it.
import type { Frame, FrameQuery, SourceLocation, Timeline, Trace, Unit } from "./frames";
import type { Layout } from "./geometry";

/** One run under one strategy, live or recorded. */
export interface TraceSource {
  trace: Trace;
  /** Where a recording stops, which may be before its run does. */
  lastFrame?: Frame;
  frames(query: FrameQuery): Promise<Frame[]>;
  /** Undefined if the layout engine gave up. */
  layOut(frame: Frame): Promise<Layout | undefined>;
  timeline(): Promise<Timeline>;
  close(): void;
}

export interface StrategyChoice {
  name: string;
  summary: string;
  options?: { name: string }[];
}

/** What only a live editor can do. An exported page has none. */
export interface EditorHost {
  /** Traces the selection as it now reads; without a strategy, under the file's own. */
  open(strategy: string | undefined): Promise<TraceSource>;
  strategies(): Promise<StrategyChoice[]>;
  highlight(redexes: SourceLocation[]): void;
  reveal(location: SourceLocation | null): void;
  saveImage(svg: string): Promise<void>;
  savePage(recording: Recording): Promise<void>;
}

/** A range of steps. It carries its layouts, so that a page can play it without the layout engine. */
export interface Recording {
  unit: Unit;
  runs: { trace: Trace; layouts: Layout[]; timeline: Timeline }[];
}
