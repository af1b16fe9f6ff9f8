import { type Location, RequestType } from "vscode-languageclient/node";
import type { Result, Target } from "../protocol";

export interface HeapSize {
  step: number;
  reductions: number;
  nodes: number;
}

export interface Holder {
  name: string;
  nodes: number;
  location: Location | null;
}

export interface Place {
  role: string;
  text: string;
  location: Location;
}

/** A cure that was tried, and worked. `action` is the title of the quick fix that applies it. */
export interface Fix {
  title: string;
  action: string;
  peakBefore: number;
  peakAfter: number;
  lines: { location: Location; text: string }[];
  points: HeapSize[];
}

export interface Finding {
  kind: "trimming" | "sharing" | "thunks" | "stack" | "selectors" | "retained" | "constant";
  title: string;
  message: string;
  cure: string;
  location: Location | null;
  places: Place[];
  fix?: Fix;
  /** The same run under the strategy that cures the leak. */
  alternative?: { strategy: string; points: HeapSize[] };
}

export interface Space {
  peak: HeapSize;
  peakExact: boolean;
  peakAtMost: number | null;
  points: HeapSize[];
  summary: string;
  holders: Holder[];
  findings: Finding[];
}

export interface SpaceResult extends Result {
  space?: Space;
}

/** What the page draws. */
export interface SpaceView extends SpaceResult {
  isFixed?: boolean;
}

/** What the page asks for: to show a place, or to apply a cure. */
export type SpaceAction = Location | Fix;

export const spaceRequest = new RequestType<Target, SpaceResult, void>("ef/space");
