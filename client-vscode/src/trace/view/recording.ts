// Records a range of steps, and plays one back.
import { destinationAt, type Frame, type FrameQuery, positionOf, type Timeline, type Unit } from "./frames";
import { clamp } from "./geometry";
import type { Recording, TraceSource } from "./host";
import type { Lane } from "./lane";

export const LONGEST_RECORDING = 1000;
const BATCH = 20;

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
    const layouts = [];
    for (let left = to - from + 1; left > 0 && (frames.at(-1)?.status ?? "running") === "running"; left -= BATCH) {
      const last = frames.at(-1);
      const destination = last ? { step: last.step, move: "next" as const } : destinationAt(from, unit);
      const batch = await source.frames({ ...destination, unit, view, count: Math.min(BATCH, left) });
      frames.push(...batch.map(withoutLocations));
      layouts.push(...batch.map((frame) => source.layOut(frame)));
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
    const indexOf = ({ step = 0, reduction, move }: FrameQuery) => {
      const found = frames.findIndex((frame) =>
        reduction === undefined ? frame.step >= step : positionOf(frame, unit) >= reduction,
      );
      if (found < 0 || move === "end") return frames.length - 1;
      return clamp(found + (move === "next" ? 1 : move === "previous" ? -1 : 0), 0, frames.length - 1);
    };
    return {
      trace,
      lastStep: frames.at(-1)!.step,
      frames: (query) => Promise.resolve([frames[indexOf(query)]!]),
      layOut: (frame) => layouts[frames.indexOf(frame)]!,
      timeline: () => Promise.resolve(timeline),
      close: () => {},
    };
  });
}

/** Locations name the author's folders, and are of no use without the files. */
function withoutLocations(frame: Frame): Frame {
  return { ...frame, location: null, nodes: frame.nodes.map((node) => ({ ...node, location: null })) };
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
