// What the view draws (see docs/protocol.md), and where it gets it from.

export type NodeId = number;

export interface Counts {
  beta: number;
  delta: number;
  copies: number;
  steps: number;
}

export interface HeapEdge {
  to: NodeId;
  role: "function" | "argument" | "body" | "head" | "tail" | "operand" | "target" | "binding";
  label?: string;
}

export interface HeapNode {
  id: NodeId;
  kind: "application" | "lambda" | "variable" | "pair" | "atom" | "primitive" | "substitution" | "indirection" | "closure";
  label: string;
  name: string | null;
  depth: number;
  state: "unevaluated" | "running" | "blocked" | "evaluated";
  fresh: boolean;
  folded: boolean;
  cut: boolean;
  /** Left to right. */
  edges: HeapEdge[];
  detail: string[];
}

/** The machine just before a rule fires. */
export interface Frame {
  step: number;
  stats: Counts;
  status: "running" | "value" | "error";
  output: string | null;
  message: string | null;
  rule: { name: string; description: string; reduces: boolean } | null;
  redex: NodeId | null;
  roots: NodeId[];
  term: string;
  nodes: HeapNode[];
}

export interface Trace {
  expression: string;
  strategy: string;
  /** The first frames; at least one. */
  frames: Frame[];
}

export interface FrameQuery {
  step: number;
  move: "stay" | "next" | "previous" | "end";
}

/** All that the view knows of the world around it. */
export interface FrameSource {
  open(): Promise<Trace>;
  frame(query: FrameQuery): Promise<Frame>;
}
