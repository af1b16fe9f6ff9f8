// Gathers a sketch's nodes into rows, such as the cells of a list. A row is placed as one piece.
import { diagramOf, type Link } from "./diagram";
import type { Point } from "./geometry";
import type { Outline } from "./outline";
import { type DrawnNode, drawnNodes, type Heap, POINTER } from "./sketch";
import { portOf, sketchOutline, tagWidth } from "./sketchShape";

export interface Member {
  key: string;
  node: DrawnNode;
  outline: Outline;
  row: number;
  /** Of its centre, from its row's left end. */
  offset: number;
}

export interface Row {
  members: Member[];
  width: number;
  /** Its pointers lead their labels, as in `• + 1`, so it runs from right to left. */
  isLeftward: boolean;
}

export interface Pointer {
  link: Link;
  from: Member;
  to: Member;
  port: Point;
  /** `wraps` leads on to the rest of a row that was too long. */
  course: "along" | "down" | "up" | "wraps";
}

export interface Rows {
  /** Depth first from the roots. */
  members: Member[];
  rows: Row[];
  pointers: Pointer[];
}

const MEMBER_GAP = 20;
const WIDEST_ROW = 600;
// A taller picture would have to shrink to fit beside the source, so its chains may be laid on their side.
const MOST_LEVELS = 7;

/** The ways worth trying, the flattest last. */
export function waysToGather(heap: Heap): Rows[] {
  const diagram = diagramOf(drawnNodes(heap), heap.roots);
  const nodes = new Map(diagram.figures.map(({ key, node }) => [key, node]));
  const isTail = ({ edge }: Link) => edge.role === "tail";
  const lists = gather(diagram, diagram.links.filter(isTail));
  const levels = levelsOf(lists);
  if (levels <= MOST_LEVELS) return [lists];
  const chained = diagram.links.filter((link) => !isTail(link) && nodes.get(link.from)!.edges.length === 1);
  const flat = gather(diagram, [...diagram.links.filter(isTail), ...chained]);
  return levels > 2 * MOST_LEVELS ? [flat] : [lists, flat];
}

/** Each of `joins` puts its target next to its source, unless an earlier one has claimed it. */
function gather({ figures, links }: ReturnType<typeof diagramOf>, joins: Link[]): Rows {
  const members = new Map(figures.map(({ key, node }) => [key, { key, node, outline: sketchOutline(node), row: 0, offset: 0 }]));
  const arriving = new Map<string, Link>();
  for (const link of joins) if (!link.closesCycle && !arriving.has(link.to)) arriving.set(link.to, link);
  const leaving = new Map([...arriving.values()].map((link) => [link.from, link]));

  const rows: Row[] = [];
  for (const first of members.values()) {
    if (arriving.has(first.key)) continue;
    for (let member: Member | undefined = first; member; member = members.get(leaving.get(member.key)?.to ?? "")) {
      const anchor = leaving.get(member.key)?.edge.anchor;
      const isLeftward = anchor?.start === 0 && member.node.label.startsWith(POINTER);
      const last = member === first ? undefined : rows.at(-1);
      const fits = last && last.width + MEMBER_GAP + roomOf(member) <= WIDEST_ROW && (!anchor || isLeftward === last.isLeftward);
      if (!fits) rows.push({ members: [], width: -MEMBER_GAP, isLeftward });
      member.row = rows.length - 1;
      rows[member.row]!.members.push(member);
      rows[member.row]!.width += MEMBER_GAP + roomOf(member);
    }
  }
  rows.forEach(spaceOut);

  const pointers = links.map((link): Pointer => {
    const [from, to] = [members.get(link.from)!, members.get(link.to)!];
    const course = from.row === to.row ? "along" : arriving.get(link.to) === link ? "wraps" : "down";
    return { link, from, to, port: portOf(from.node, link.edge), course };
  });
  const result = { members: [...members.values()], rows, pointers };
  const order = topDown(result);
  for (const pointer of pointers) if (order.indexOf(pointer.to.row) < order.indexOf(pointer.from.row)) pointer.course = "up";
  return result;
}

function roomOf({ outline, node }: Member): number {
  return Math.max(outline.width, tagWidth(node));
}

function spaceOut({ members, isLeftward }: Row): void {
  let left = 0;
  for (const member of isLeftward ? members.toReversed() : members) {
    member.offset = left + member.outline.width / 2;
    left += roomOf(member) + MEMBER_GAP;
  }
}

/** The rows in an order in which only the pointers that close a cycle of rows lead backwards. */
function topDown({ members, rows, pointers }: Rows): number[] {
  const below = rows.map((): number[] => []);
  for (const { from, to } of pointers) below[from.row]!.push(to.row);
  const seen = new Set<number>();
  const finished: number[] = [];
  const visit = (row: number) => {
    if (seen.has(row)) return;
    seen.add(row);
    below[row]!.forEach(visit);
    finished.push(row);
  };
  for (const { row } of members) visit(row);
  return finished.reverse();
}

function levelsOf(gathered: Rows): number {
  const levels = gathered.rows.map(() => 1);
  for (const row of topDown(gathered))
    for (const { from, to, course } of gathered.pointers)
      if (from.row === row && (course === "down" || course === "wraps")) levels[to.row] = Math.max(levels[to.row]!, levels[row]! + 1);
  return Math.max(0, ...levels);
}
