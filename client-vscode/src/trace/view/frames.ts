// What the server says about a trace; see docs/protocol.md.

export type NodeId = number;

/** Whether a move is one line on a blackboard, one beta or delta, or one transition. */
export type Unit = "equation" | "reduction" | "rule";

export interface Counts {
  beta: number;
  delta: number;
  copies: number;
  steps: number;
  /** The part of `beta` that `specialize` took, if it was used. */
  specializing?: number;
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
  kind: "call" | "application" | "lambda" | "variable" | "pair" | "constructor" | "atom" | "primitive" | "substitution" | "indirection" | "closure";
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

/** Text in three pieces, of which the second is reduced next. */
export interface Marked {
  before: string;
  redex: string;
  after: string;
}

export interface Reason {
  kind: "equation" | "constant" | "primitive" | "choice" | "range" | "library" | "call";
  text: string;
  /** Where `text` is quoted from. */
  location: SourceLocation | null;
  /** The library function at work. */
  inside: string | null;
}

/** One line of a derivation. */
export interface Line {
  number: number;
  term: Marked;
  reason: Reason | null;
  next: Reason | null;
  waiting: { text: string; state: Marked | null }[];
  cut: boolean;
  /** Otherwise the machine's steps are only grouped, and the nodes are the machine's. */
  exact: boolean;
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
  /** Only at the unit `equation`. */
  equation?: Line;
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
  overLibrary: boolean;
}

export interface Destination {
  step?: number;
  reduction?: number;
  equation?: number;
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

export const UNIT_NOUNS: Record<Unit, string> = { equation: "Equation", reduction: "Reduction", rule: "Step" };

export const DEFAULT_VIEW: HeapView = { maxNodes: 150, open: [], expand: [], indirections: false, overLibrary: false };

/** How far the run has got, counted in `unit`. */
export function positionOf(frame: Frame, unit: Unit): number {
  if (unit === "equation") return frame.equation?.number ?? 0;
  return unit === "rule" ? frame.step : frame.stats.beta + frame.stats.delta;
}

export function destinationAt(position: number, unit: Unit): Destination {
  return unit === "rule" ? { step: position } : { [unit]: position };
}
