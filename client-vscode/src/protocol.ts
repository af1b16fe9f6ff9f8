// What the server adds to the Language Server Protocol; see docs/protocol.md.
import type { TextEditor } from "vscode";
import { type Location, NotificationType, type Range, RequestType, RequestType0 } from "vscode-languageclient/node";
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
  range: Range | null;
  stats: Counts & { seconds: number };
}

/** A result from `ef/compare`. Some strategies report further counts of their own. */
export interface Measurement extends Result {
  stats: Result["stats"] & { peak?: number };
  peakExact?: boolean;
  /** Library functions that this strategy ran as derived loops, and not as they are written. */
  libraryLoops?: string[];
}

export interface CompareResult {
  token: string;
  result: Measurement;
}

export interface Residual extends Result {
  parameters: string[];
}

export interface HeapSize {
  step: number;
  reductions: number;
  nodes: number;
}

export interface Holder {
  name: string;
  nodes: number;
  location: Location | null;
}

export interface Finding {
  kind: "trimming" | "sharing" | "thunks";
  title: string;
  message: string;
  cure: string;
  location: Location | null;
  /** The same run under the strategy that cures the leak. */
  alternative?: { strategy: string; points: HeapSize[] };
}

export interface Space {
  peak: HeapSize;
  peakExact: boolean;
  points: HeapSize[];
  holders: Holder[];
  findings: Finding[];
}

export interface SpaceResult extends Result {
  space?: Space;
}

export interface Rewrite {
  textDocument: { uri: string };
  old: string;
  new: string;
}

export type Counterexample = Record<"old" | "new", { expression: string; result: string; ticks: number | null }>;

export interface Growth {
  context: string;
  points: { size: number; old: number; new: number }[];
  trend: "constant" | "asymptotic";
  summary: string;
}

export interface Judgement {
  old: string;
  new: string;
  verdict: "differ" | "costsMore" | "equivalent" | "improved" | "undecided";
  summary: string;
  notes: string[];
  contexts: number;
  counterexample: Counterexample | null;
  growth: Growth | null;
}

export interface Reductions {
  beta: number;
  delta: number;
}

export interface Profile {
  version: number;
  strategy: string;
  complete: boolean;
  spans: (Reductions & { range: Range })[];
  lines: (Reductions & { line: number })[];
  unneeded: Range[];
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
  Target & { strategies: string[]; token: string },
  { results: Measurement[] },
  void
>("ef/compare");
export const compareResultNotification = new NotificationType<CompareResult>("ef/compareResult");
export const specializeRequest = new RequestType<Target, Residual, void>("ef/specialize");
export const spaceRequest = new RequestType<Target, SpaceResult, void>("ef/space");
export const improveRequest = new RequestType<Rewrite, Judgement, void>("ef/improve");
export const profileRequest = new RequestType<Pick<Target, "textDocument">, Profile, void>("ef/profile");
export const profileChangedNotification = new NotificationType<{ uri: string }>("ef/profileChanged");
export const strategiesRequest = new RequestType0<{ strategies: Strategy[] }, void>("ef/strategies");
export const statusNotification = new NotificationType<DocumentStatus>("ef/status");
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
