// What the server says about a trace; see docs/protocol.md.

export type NodeId = number;

/** Whether a move stops only before betas and deltas, or before every transition. */
export type Unit = "reduction" | "rule";

export interface Counts {
  beta: number;
  delta: number;
  copies: number;
  steps: number;
}

export interface SourceLocation {
  uri: string;
  range: Record<"start" | "end", { line: number; character: number }>;
}

export interface HeapEdge {
  to: NodeId;
  role: "function" | "argument" | "body" | "head" | "tail" | "field" | "operand" | "target" | "binding";
  /** A binding's variable, a record's field, or the pattern of a `case` alternative. */
  label?: string;
}

export interface HeapNode {
  id: NodeId;
  kind: "application" | "lambda" | "variable" | "pair" | "constructor" | "atom" | "primitive" | "substitution" | "indirection" | "closure";
  label: string;
  name: string | null;
  address?: string;
  depth: number;
  state: "unevaluated" | "running" | "blocked" | "evaluated";
  fresh: boolean;
  folded: boolean;
  cut: boolean;
  /** Left to right. */
  edges: HeapEdge[];
  detail: string[];
  memo?: { from: NodeId; to: NodeId; text: string }[];
  location: SourceLocation | null;
}

/** The machine just before a rule fires. */
export interface Frame {
  step: number;
  /** Some machines add counts of their own. */
  stats: Counts & Record<string, number>;
  status: "running" | "value" | "error" | "limit";
  output: string | null;
  message: string | null;
  rule: { name: string; description: string; reduces: boolean } | null;
  redex: NodeId | null;
  location: SourceLocation | null;
  roots: NodeId[];
  stack: { node: NodeId | null; text: string }[];
  stackDepth: number;
  term: string;
  control?: string;
  nodes: HeapNode[];
}

export interface Trace {
  expression: string;
  strategy: string;
  definitions: string[];
  /** The first frames; at least one. */
  frames: Frame[];
}

/** Which part of the heap a frame holds. */
export interface HeapView {
  maxNodes: number;
  open: NodeId[];
  expand: NodeId[];
  indirections: boolean;
}

export interface Destination {
  step?: number;
  reduction?: number;
  move?: "stay" | "next" | "previous" | "end" | "definition";
  definition?: string;
}

export interface FrameQuery extends Destination {
  unit: Unit;
  view: HeapView;
  count?: number;
}

export interface Timeline {
  points: { step: number; reductions: number; nodes: number }[];
  complete: boolean;
  /** Otherwise the tallest point is only a lower bound. */
  peakExact: boolean;
}

export const DEFAULT_VIEW: HeapView = { maxNodes: 150, open: [], expand: [], indirections: false };

/** How far the run has got, counted in `unit`. */
export function positionOf(frame: Frame, unit: Unit): number {
  return unit === "rule" ? frame.step : frame.stats.beta + frame.stats.delta;
}

export function destinationAt(position: number, unit: Unit): Destination {
  return unit === "rule" ? { step: position } : { reduction: position };
}
