// What the webview and the extension say to each other.
import type { Frame, FrameQuery, Trace } from "../view/frames";

export type ViewCall = { method: "open" } | { method: "frame"; query: FrameQuery };
export type ViewRequest = ViewCall & { id: number };

export interface ViewReply {
  id: number;
  result?: Trace | Frame;
  error?: string;
}
