// How one layout turns into the next.
import { between, type Layout, type PlacedNode, plus, type Point } from "./geometry";

const NOWHERE = { x: 0, y: 0 };

export function prefersStillness(): boolean {
  return matchMedia("(prefers-reduced-motion: reduce)").matches || document.body.classList.contains("vscode-reduce-motion");
}

/** `layout`, moved as a whole so that the nodes it shares with `before` move as little as they can. */
export function alignedWith(before: PlacedNode[], layout: Layout): Layout {
  const places = new Map(before.map((node) => [node.key, node]));
  const moves = layout.nodes.flatMap((node) => (places.has(node.key) ? [plus(places.get(node.key)!, node, -1)] : []));
  if (moves.length === 0 && before[0] && layout.nodes[0]) moves.push(plus(before[0], layout.nodes[0], -1));
  const median = (axis: "x" | "y") => moves.map((move) => move[axis]).sort((a, b) => a - b)[moves.length >> 1] ?? 0;
  const shift = { x: median("x"), y: median("y") };
  const bounds = { ...layout.bounds, ...plus(layout.bounds, shift) };
  return { ...displaced(layout, new Map(layout.nodes.map(({ key }) => [key, shift])), 1), bounds };
}

/** How far from its place each node starts: where it was, or else where its parent starts, so that it grows out of it. */
export function departures(before: PlacedNode[], layout: Layout): Map<string, Point> {
  const staying = new Set(layout.nodes.map(({ key }) => key));
  const places = new Map(before.map((node) => [node.key, node]));
  const vacated = new Map(before.filter(({ key }) => !staying.has(key)).map((node) => [node.id, node]));
  const parents = new Map(layout.edges.toReversed().map(({ from, to }) => [to, from]));
  const starts = new Map<string, Point>();
  for (const node of layout.nodes) {
    starts.set(node.key, places.get(node.key) ?? vacated.get(node.id) ?? starts.get(parents.get(node.key) ?? "") ?? node);
  }
  return new Map(layout.nodes.map((node) => [node.key, plus(starts.get(node.key)!, node, -1)]));
}

/** Each node moved by `share` of its offset. Edges stretch, so they never come loose. */
export function displaced(layout: Layout, offsets: Map<string, Point>, share: number): Layout {
  const offsetOf = (key: string) => offsets.get(key) ?? NOWHERE;
  return {
    bounds: layout.bounds,
    nodes: layout.nodes.map((node) => ({ ...node, ...plus(node, offsetOf(node.key), share) })),
    edges: layout.edges.map((edge) => ({
      ...edge,
      points: edge.points.map((point, index, { length }) =>
        plus(point, between(offsetOf(edge.from), offsetOf(edge.to), index / (length - 1)), share),
      ),
    })),
  };
}

/** Calls `draw` with what remains of the way, from 1 down to 0. Returns a function that stops it. */
export function animate(duration: number, draw: (remaining: number) => void): () => void {
  const start = performance.now();
  let request = 0;
  const tick = () => {
    const remaining = duration > 0 ? Math.max(0, 1 - (performance.now() - start) / duration) : 0;
    draw(remaining ** 2 * (3 - 2 * remaining));
    if (remaining > 0) request = requestAnimationFrame(tick);
  };
  tick();
  return () => cancelAnimationFrame(request);
}
