// Records a range of steps, and plays one back.
import { destinationAt, type Frame, type FrameQuery, positionOf, type Reason, type Timeline, type Unit } from "./frames";
import { clamp, type Layout } from "./geometry";
import type { Recording, TraceSource } from "./host";
import type { Lane } from "./lane";
import { simpleLayout } from "./simpleLayout";

export const LONGEST_RECORDING = 1000;
const BATCH = 20;
// Each costs the engine's whole time limit, and later frames are seldom easier.
const MOST_FAILED_LAYOUTS = 3;

export async function record(
  lanes: Pick<Lane, "source" | "view" | "timeline">[],
  unit: Unit,
  from: number,
  to: number,
  progress: (pictures: number) => void,
): Promise<Recording> {
  const runs: Recording["runs"] = [];
  for (const { source, view, timeline } of lanes) {
    const frames: Frame[] = [];
    const layouts: Layout[] = [];
    let failures = 0;
    for (let left = to - from + 1; left > 0 && (frames.at(-1)?.status ?? "running") === "running"; left -= BATCH) {
      const last = frames.at(-1);
      const place = last?.equation ? { equation: last.equation.number } : { step: last?.step };
      const destination = last ? { ...place, move: "next" as const } : destinationAt(from, unit);
      const batch = await source.frames({ ...destination, unit, view, count: Math.min(BATCH, left) });
      frames.push(...batch.map(withoutLocations));
      for (const frame of batch) {
        const layout = failures < MOST_FAILED_LAYOUTS ? await source.layOut(frame) : undefined;
        if (!layout) failures++;
        layouts.push(layout ?? simpleLayout(frame));
      }
      progress(frames.length);
    }
    const { expression, strategy } = source.trace;
    runs.push({ trace: { expression, strategy, definitions: [], frames }, layouts, timeline: excerpt(timeline, frames) });
  }
  return { unit, runs };
}

export function playBack({ unit, runs }: Recording): TraceSource[] {
  return runs.map(({ trace, layouts, timeline }) => {
    const { frames } = trace;
    const indexOf = ({ step = 0, reduction, equation, move }: FrameQuery) => {
      const position = equation ?? reduction;
      const found = frames.findIndex((frame) => (position === undefined ? frame.step >= step : positionOf(frame, unit) >= position));
      if (found < 0 || move === "end") return frames.length - 1;
      return clamp(found + (move === "next" ? 1 : move === "previous" ? -1 : 0), 0, frames.length - 1);
    };
    return {
      trace,
      lastFrame: frames.at(-1),
      frames: (query) => Promise.resolve(frames.slice(indexOf(query), indexOf(query) + (query.count ?? 1))),
      layOut: (frame) => Promise.resolve(layouts[frames.indexOf(frame)]),
      timeline: () => Promise.resolve(timeline),
      close: () => {},
    };
  });
}

/** Locations name the author's folders, and are of no use without the files. */
function withoutLocations(frame: Frame): Frame {
  const { equation: line, nodes } = frame;
  const unlinked = (reason: Reason | null) => reason && { ...reason, location: null };
  return {
    ...frame,
    location: null,
    nodes: nodes.map((node) => ({ ...node, location: null })),
    ...(line && { equation: { ...line, reason: unlinked(line.reason), next: unlinked(line.next) } }),
  };
}

/** The heap's size at each recorded frame, as last measured at or before it. */
function excerpt(timeline: Timeline | undefined, frames: Frame[]): Timeline {
  const points = frames.map((frame) => ({
    step: frame.step,
    reductions: positionOf(frame, "reduction"),
    nodes: (timeline?.points.findLast(({ step }) => step <= frame.step) ?? timeline?.points[0])?.nodes ?? frame.nodes.length,
  }));
  return { points, complete: true, peakExact: false };
}
