// The heap as a person would write it: each call or constructor reads as source, with a dot for each pointer.
import { abbreviate } from "../../common/plainText";
import type { Frame, HeapEdge, HeapNode, NodeId } from "./frames";

export interface DrawnEdge extends HeapEdge {
  /** The stretch of its node's label that it stands for. */
  anchor?: { start: number; end: number };
}

export interface DrawnNode extends HeapNode {
  edges: DrawnEdge[];
  /** In a sketch. `divider` is the place in the label between a cell's head and its tail. */
  sketch?: { divider?: number };
}

export type Heap = Pick<Frame, "nodes" | "roots" | "redex" | "equation">;

export const POINTER = "•";
const LONGEST_INLINE = 18;
const LONGEST_NAME = 30;
const OPERATOR = /^[^\p{L}\p{N}_()[\]]+$/u;
const WORD = /("(?:\\.|[^"\\])*"?|◦\d*|[\p{L}_][\p{L}\p{N}_']*)/u;
const TUPLE = /^\(,+\)$/;
const NEEDS_NO_BRACKETS = /^([^\s-]\S*|".*"|'.*'|\[[^[\]]*\]|\([^()]*\))$/;

/** Text, or text that an edge leaves from. */
type Piece = string | { text: string; edge: HeapEdge };

export function isSketched({ equation }: Pick<Frame, "equation">): boolean {
  return equation?.exact ?? false;
}

/** The nodes to draw. In a sketch, literals and names are written inside the nodes that use them. */
export function drawnNodes(heap: Heap): DrawnNode[] {
  if (!isSketched(heap)) return heap.nodes;
  const nodes = new Map(heap.nodes.map((node) => [node.id, node]));
  const uses = new Map<NodeId, number>();
  for (const { to } of heap.nodes.flatMap(({ edges }) => edges)) uses.set(to, (uses.get(to) ?? 0) + 1);
  const inlined = new Set<NodeId>();

  function operand(edge: HeapEdge, bare = false): Piece {
    const node = nodes.get(edge.to);
    if (!node || !isWrittenInPlace(node) || node.id === heap.redex || edge.label) return { text: POINTER, edge };
    inlined.add(node.id);
    return bare || NEEDS_NO_BRACKETS.test(node.label) ? node.label : `(${node.label})`;
  }

  function cell(node: HeapNode): DrawnNode {
    const [head, tail] = ["head", "tail"].map((role) => {
      const edge = node.edges.find((each) => each.role === role);
      return edge ? operand(edge, true) : "…";
    }) as [Piece, Piece];
    return { ...written(node, [head, "  ", tail]), sketch: { divider: textOf(head).length + 1 } };
  }

  function application({ label, edges, cut }: HeapNode): Piece[] {
    if (TUPLE.test(label) && !cut && edges.length === label.length - 1)
      return ["(", ...separated(edges.map((edge) => operand(edge, true)), ", "), ")"];
    const operands = edges.map((edge) => operand(edge));
    if (label === "if" && !cut && operands.length === 3) return ["if ", operands[0]!, " then ", operands[1]!, " else ", operands[2]!];
    const name = abbreviate(label.replace(/^\(([^\p{L}(),]+)\)$/u, "$1"), LONGEST_NAME);
    if (OPERATOR.test(name) && !cut && operands.length === 2) return separated([operands[0]!, name, operands[1]!], " ");
    const callee = edges[0]?.role === "function" ? [] : [OPERATOR.test(name) ? `(${name})` : name];
    // Arguments are cut off from the right, but one that is in the picture for another reason stays.
    const first = edges[0] && nodes.get(edges[0].to);
    const mayFollowGap = cut && first && (uses.get(first.id)! > 1 || first.state === "running");
    return separated([...callee, ...(mayFollowGap ? ["…"] : []), ...operands, ...(cut ? ["…"] : [])], " ");
  }

  /** The edges from a pattern binding to its own variables, which would look like cycles. */
  function variablesOf({ id, label, edges }: HeapNode): HeapEdge[] {
    const [pattern, ...rest] = label.split(" = ").map((side) => side.split(WORD));
    return edges.filter(({ to, label: name = "" }) => {
      const isItsVariable = nodes.get(to)?.edges.some((edge) => edge.role === "target" && edge.to === id);
      return isItsVariable && pattern!.includes(name) && !rest.flat().includes(name);
    });
  }

  const drawn = heap.nodes.map((node) => {
    if (node.kind === "pair") return cell(node);
    if (node.kind === "call" || node.kind === "constructor") return written(node, application(node));
    const variables = variablesOf(node);
    for (const { to } of variables) inlined.add(to);
    return written(node, quotation(node, variables));
  });
  const pointedAt = new Set([...heap.roots, heap.redex, ...drawn.flatMap(({ edges }) => edges.map(({ to }) => to))]);
  return drawn.filter(({ id }) => !inlined.has(id) || pointedAt.has(id));
}

function isWrittenInPlace({ kind, edges, cut, state, name, label }: HeapNode): boolean {
  const isLeaf = (kind === "atom" || kind === "variable") && edges.length === 0 && !cut;
  return isLeaf && state !== "running" && name === null && label.length <= LONGEST_INLINE;
}

/** Source text, with an edge from each part that it names. An edge whose name is not in sight keeps it as a label. */
function quotation({ label, edges: all }: HeapNode, omitted: HeapEdge[]): Piece[] {
  const edges = all.filter((edge) => !omitted.includes(edge));
  const unplaced = new Set(edges);
  const pieces = label.replace(/\s*\n\s*/g, " ").split(WORD).map((word): Piece => {
    const edge = edges.find((each) => each.label === word);
    if (!edge || !(unplaced.delete(edge) || word.startsWith("◦"))) return word;
    return { text: word.startsWith("◦") ? POINTER : word, edge: { to: edge.to, role: edge.role } };
  });
  return [...pieces, ...[...unplaced].map((edge) => ({ text: "", edge }))];
}

function written(node: HeapNode, pieces: Piece[]): DrawnNode {
  let label = "";
  const edges: DrawnEdge[] = [];
  for (const piece of pieces) {
    const start = label.length;
    label += textOf(piece);
    if (typeof piece !== "string") edges.push({ ...piece.edge, anchor: { start, end: label.length } });
  }
  return { ...node, label, edges, sketch: {} };
}

function textOf(piece: Piece): string {
  return typeof piece === "string" ? piece : piece.text;
}

function separated(pieces: Piece[], separator: string): Piece[] {
  return pieces.flatMap((piece, index) => (index > 0 ? [separator, piece] : [piece]));
}
