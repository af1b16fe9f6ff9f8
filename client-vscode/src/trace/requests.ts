// The requests for traces; see docs/protocol.md.
import { NotificationType, type Range, RequestType } from "vscode-languageclient/node";
import type { Target } from "../protocol";
import type { Frame, FrameQuery, Timeline, Trace, Unit } from "./view/frames";

export type OpenTrace = Trace & { id: number };

export type TraceTarget = Target | (Omit<Target, "range"> & { expression: string });

export interface Callers {
  name: string | null;
  queries: { expression: string; range: Range }[];
}

export const traceRequest = new RequestType<TraceTarget & { count: number; unit: Unit }, OpenTrace, void>("ef/trace");
export const traceCallersRequest = new RequestType<Target, Callers, void>("ef/traceCallers");
export const traceFramesRequest = new RequestType<FrameQuery & { id: number }, { frames: Frame[] }, void>("ef/traceFrames");
export const traceTimelineRequest = new RequestType<{ id: number }, Timeline, void>("ef/traceTimeline");
export const traceCloseRequest = new RequestType<{ id: number }, null, void>("ef/traceClose");
export const traceOutdatedNotification = new NotificationType<{ id: number }>("ef/traceOutdated");
