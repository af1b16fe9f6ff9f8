// Describes a sketch's rows to Graphviz, and draws its pointers once the rows have their places.
import { crowdAmong } from "./diagram";
import { withLabelsPlaced } from "./edgeLabels";
import { between, boundsAround, type Layout, type PlacedNode, plus, type Point, type RoutedEdge } from "./geometry";
import type { Member, Pointer, Rows } from "./sketchRows";
import { entryOf, SKETCH_HEIGHT } from "./sketchShape";

export const SKETCH_ROW_GAP = 32;
export const SKETCH_COLUMN_GAP = 22;
const SIDE_ROOM = 42;
const HALF = SKETCH_HEIGHT / 2;
// For names and the root's mark above, and for halos all round.
const BORDER = { side: 8, top: 20, bottom: 8 };

/** Each row is a table, with a narrow cell wherever a pointer leaves or arrives. */
export function sketchAsDot({ rows, pointers }: Rows): string {
  const ports = rows.map(() => new Set<number>());
  const port = ({ row, offset }: Member, shift: number, side: string) => {
    const place = 2 * Math.round((offset + shift) / 2);
    ports[row]!.add(place);
    return `${row}:p${place}:${side}`;
  };
  const crowd = crowdAmong(pointers.map(({ link }) => link.to));
  const statements = pointers.flatMap(({ from, to, port: { x }, course }, id) => {
    if (course === "along") return [];
    if (course === "wraps") return [`${from.row} -> ${to.row} [weight=8]`];
    if (crowd.has(id)) return [];
    if (course === "up") return [`${port(to, 0, "s")} -> ${port(from, x, "n")} [id=${id}]`];
    return [`${port(from, x, "s")} -> ${port(to, entryOf(to.node), "n")} [id=${id}, weight=3]`];
  });
  const cell = (width: number, name = "") =>
    width > 0 ? `<td ${name} fixedsize="true" width="${width}" height="${SKETCH_HEIGHT}"></td>` : "";
  const tables = rows.map(({ width }, row) => {
    const places = [...ports[row]!].sort((a, b) => a - b);
    const cells = places.map((place, index) => cell(place - (places[index - 1] ?? -1) - 2) + cell(2, `port="p${place}"`));
    const rest = cell(Math.round(width) - (places.at(-1) ?? -1) - 1);
    const order = rows[row]!.members.length === 1 ? "ordering=out, " : "";
    return `${row} [${order}label=<<table border="0" cellspacing="0" cellpadding="0"><tr>${cells.join("")}${rest}</tr></table>>]`;
  });
  const settings = `ranksep=${SKETCH_ROW_GAP / 72}; nodesep=${SKETCH_COLUMN_GAP / 72}; node [shape=plain]; edge [dir=none]`;
  return ["digraph {", settings, ...tables, ...statements, "}"].join("\n");
}

/** `centres` are the rows', and `detours` the engine's ways round the rows in between, by pointer. */
export function sketchLayout({ members, rows, pointers }: Rows, centres: Point[], detours = new Map<number, Point[]>()): Layout {
  const placed = new Map(
    members.map(({ key, node, outline, row, offset }): [string, PlacedNode] => [
      key,
      { key, id: node.id, ...outline, ...plus(centres[row]!, { x: offset - rows[row]!.width / 2, y: 0 }) },
    ]),
  );
  const nodes = [...placed.values()];
  const edges = pointers.map((pointer, id): RoutedEdge => {
    const { from, to, label, closesCycle } = pointer.link;
    const [source, target] = [placed.get(from)!, placed.get(to)!];
    const points =
      pointer.course === "along"
        ? alongRow(pointer, source, target)
        : (roundTheSide(pointer, source, target, nodes) ?? betweenRows(pointer, source, target, detours.get(id)));
    return { from, to, style: "plain", label, closesCycle, points };
  });
  const corners = rows.flatMap(({ width }, row) => [
    plus(centres[row]!, { x: -width / 2 - BORDER.side, y: -HALF - BORDER.top }),
    plus(centres[row]!, { x: width / 2 + BORDER.side, y: HALF + BORDER.bottom }),
  ]);
  return { bounds: boundsAround([...corners, ...edges.flatMap(({ points }) => points)]), nodes, edges: withLabelsPlaced(edges, nodes) };
}

function alongRow({ from, to, port }: Pointer, source: PlacedNode, target: PlacedNode): Point[] {
  const start = plus(source, port);
  const way = Math.sign(to.offset - from.offset);
  const facing = { x: target.x - (way * target.width) / 2, y: target.y };
  const gap = way * (facing.x - source.x) - source.width / 2;
  if (isAtEnd(port, source, way) && gap > 0 && gap < 40) return straight(start, facing);
  // Any other way would cross out text, so it dips below the row.
  const end = { x: target.x - target.width / 4, y: target.y + HALF };
  const rim = { x: start.x, y: end.y };
  const dip = { x: 0, y: Math.min(30, 15 + Math.abs(end.x - start.x) / 14) };
  return [...leaving(start, rim), plus(rim, dip), plus(end, dip), end];
}

/** A pointer that climbs from the end of a row keeps clear of those that come down, if nothing lies to the right. */
function roundTheSide({ course, port }: Pointer, source: PlacedNode, target: PlacedNode, nodes: PlacedNode[]): Point[] | undefined {
  if (course !== "up" || !isAtEnd(port, source, 1)) return undefined;
  const rightOf = ({ x, width }: PlacedNode) => x + width / 2;
  const [near, far] = [Math.min(rightOf(source), rightOf(target)), Math.max(rightOf(source), rightOf(target))];
  if (nodes.some((node) => node !== source && node !== target && node.y >= target.y && node.y <= source.y && rightOf(node) > near))
    return undefined;
  const turn = far + SIDE_ROOM;
  return [plus(source, port), { x: turn, y: source.y }, { x: turn, y: target.y }, { x: rightOf(target), y: target.y }];
}

/** `side` is -1 for the left end and 1 for the right. */
function isAtEnd(port: Point, { width }: PlacedNode, side: number): boolean {
  return port.y === 0 && width / 2 - side * port.x < 18;
}

function betweenRows({ to, port }: Pointer, source: PlacedNode, target: PlacedNode, detour: Point[] | undefined): Point[] {
  const way = target.y > source.y ? 1 : -1;
  const rim = plus(source, { x: port.x, y: way * HALF });
  const start = port.y === 0 ? plus(source, port) : rim;
  const end = plus(target, { x: way > 0 ? entryOf(to.node) : 0, y: -way * HALF });
  if (detour && Math.abs(end.y - rim.y) > SKETCH_ROW_GAP + HALF) {
    const downwards = detour[0]!.y < detour.at(-1)!.y ? detour : detour.toReversed();
    return [...leaving(start, rim), ...(way > 0 ? downwards : downwards.toReversed()).slice(1, -1), end];
  }
  const bend = { x: 0, y: way * SKETCH_ROW_GAP * 0.6 };
  return [...leaving(start, rim), plus(rim, bend), plus(end, bend, -1), end];
}

function leaving(start: Point, rim: Point): Point[] {
  return start.y === rim.y ? [rim] : straight(start, rim);
}

function straight(start: Point, end: Point): Point[] {
  return [0, 1 / 3, 2 / 3, 1].map((share) => between(start, end, share));
}
