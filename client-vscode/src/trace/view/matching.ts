// Picks out the parts of a pattern match, which the server sends as primitives.
import type { HeapEdge, HeapNode } from "./frames";

const FIELD_DETAIL = /^field \d+ of /;

/** The edge to the subject has no pattern. */
export function isAlternative({ kind, label }: HeapNode, edge: HeapEdge): boolean {
  return kind === "primitive" && label === "case" && edge.role === "operand" && edge.label !== undefined;
}

/** It stands for a field of the subject until the match binds it. Only its detail tells it from a primitive of that name. */
export function isPatternVariable({ kind, detail }: Pick<HeapNode, "kind" | "detail">): boolean {
  return kind === "primitive" && detail.some((line) => FIELD_DETAIL.test(line));
}
