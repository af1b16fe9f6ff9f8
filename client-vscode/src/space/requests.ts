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

export interface Finding {
  kind: "trimming" | "sharing" | "thunks";
  title: string;
  message: string;
  cure: string;
  location: Location | null;
  /** The same run under the strategy that cures the leak. */
  alternative?: { strategy: string; points: HeapSize[] };
}

export interface Space {
  peak: HeapSize;
  peakExact: boolean;
  points: HeapSize[];
  holders: Holder[];
  findings: Finding[];
}

export interface SpaceResult extends Result {
  space?: Space;
}

export const spaceRequest = new RequestType<Target, SpaceResult, void>("ef/space");
