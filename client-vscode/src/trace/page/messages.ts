// What the webview and the extension say to each other.
import type { Frame, FrameQuery, SourceLocation, Timeline, Trace } from "../view/frames";
import type { Recording, StrategyChoice } from "../view/host";

/** A trace, and the number by which the view asks for more of it. */
export interface TraceHandle {
  handle: number;
  trace: Trace;
}

export interface FirstTrace extends TraceHandle {
  debuggerAt: number | undefined;
}

/** What the view may ask of the extension. */
export interface Services {
  /** The trace that the panel was opened for. */
  first(): Promise<FirstTrace>;
  open(strategy: string | null): Promise<TraceHandle>;
  frames(handle: number, query: FrameQuery): Promise<Frame[]>;
  timeline(handle: number): Promise<Timeline>;
  close(handle: number): void;
  strategies(): Promise<StrategyChoice[]>;
  highlight(redexes: SourceLocation[]): Promise<void>;
  reveal(location: SourceLocation | null): Promise<void>;
  saveImage(svg: string): Promise<void>;
  savePage(recording: Recording): Promise<void>;
}

export interface ViewRequest {
  id: number;
  method: keyof Services;
  args: unknown[];
}

export type ExtensionMessage =
  | { type: "reply"; id: number; result?: unknown; error?: string }
  | { type: "outdated"; message: string }
  | { type: "follow"; equation: number }
  /** The panel now holds another selection's trace. */
  | { type: "replaced" };
