// The requests for traces; see docs/protocol.md.
import { NotificationType, RequestType } from "vscode-languageclient/node";
import type { Target } from "../protocol";
import type { Frame, FrameQuery, Timeline, Trace } from "./view/frames";

export type OpenTrace = Trace & { id: number };

export const traceRequest = new RequestType<Target & { count: number }, OpenTrace, void>("ef/trace");
export const traceFramesRequest = new RequestType<FrameQuery & { id: number }, { frames: Frame[] }, void>("ef/traceFrames");
export const traceTimelineRequest = new RequestType<{ id: number }, Timeline, void>("ef/traceTimeline");
export const traceCloseRequest = new RequestType<{ id: number }, null, void>("ef/traceClose");
export const traceOutdatedNotification = new NotificationType<{ id: number }>("ef/traceOutdated");
