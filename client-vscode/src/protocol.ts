// What the server adds to the Language Server Protocol; see docs/protocol.md.
import type { TextEditor } from "vscode";
import { type Location, NotificationType, type Position, type Range, RequestType, RequestType0 } from "vscode-languageclient/node";
import type { Counts } from "./trace/view/frames";

export interface Target {
  textDocument: { uri: string };
  range: Range;
  strategy?: string;
}

export interface Result {
  expression: string;
  strategy: string;
  status: "value" | "error" | "limit";
  value: string | null;
  /** The value is the text that an action writes, which may be empty or have many lines. */
  isOutput?: boolean;
  truncated: boolean;
  message: string | null;
  /** Where an error arose. */
  location: Location | null;
  range: Range | null;
  stats: Counts & { seconds: number };
  /** Where the inlay hint for the same value stands, if a whole query or constant was evaluated. */
  hint?: Position;
  stops?: Stop[];
}

/** Why and where specializing stopped short. */
export interface Stop {
  message: string;
  location: Location;
  /** As `file:line:column`. */
  place: string;
}

/** The betas of one run of a query, which a limit may have cut short. */
export interface Cost {
  beta: number;
  finished: boolean;
}

/** A result from `ef/compare`. Some strategies report further counts of their own. */
export interface Measurement extends Result {
  stats: Result["stats"] & { peak?: number };
  peakExact?: boolean;
  /** Given if the peak is known to within a tenth. */
  peakAtMost?: number;
  /** The same result will come again, with its peak. */
  peakPending?: boolean;
  /** Library functions that this strategy ran as derived loops, and not as they are written. */
  libraryLoops?: string[];
}

export interface CompareResult {
  token: string;
  result: Measurement;
}

export interface Residual extends Result {
  parameters: string[];
  calls?: { expression: string; before: Cost; after: Cost }[];
}

export interface Strategy {
  name: string;
  summary: string;
  family: string;
  options: { name: string; group: string; summary: string }[];
  /** Null unless it is parallel. */
  maxProcessors: number | null;
}

export interface DocumentStatus {
  uri: string;
  strategy: string;
  source: "pragma" | "setting";
  pending: number;
}

export const evaluateRequest = new RequestType<Target, Result, void>("ef/evaluate");
export const compareRequest = new RequestType<
  Target & { strategies: string[]; token: string; early: boolean },
  { results: Measurement[] },
  void
>("ef/compare");
export const compareResultNotification = new NotificationType<CompareResult>("ef/compareResult");
export const specializeRequest = new RequestType<Target, Residual, void>("ef/specialize");
export const profileChangedNotification = new NotificationType<{ uri: string }>("ef/profileChanged");
export const strategiesRequest = new RequestType0<{ strategies: Strategy[] }, void>("ef/strategies");
export const statusNotification = new NotificationType<DocumentStatus>("ef/status");
export const addResidualCommand = "ef.server.addResidual";
export const setStrategyCommand = "ef.server.setStrategy";

export function selectionTarget({ document, selection: { start, end } }: TextEditor): Target {
  return {
    textDocument: { uri: document.uri.toString() },
    range: {
      start: { line: start.line, character: start.character },
      end: { line: end.line, character: end.character },
    },
  };
}
