import { type Range, RequestType } from "vscode-languageclient/node";
import type { Target } from "../protocol";

export interface Reductions {
  beta: number;
  delta: number;
}

export interface Profile {
  version: number;
  strategy: string;
  complete: boolean;
  spans: (Reductions & { range: Range })[];
  lines: (Reductions & { line: number })[];
  unneeded: Range[];
}

export const profileRequest = new RequestType<Pick<Target, "textDocument">, Profile, void>("ef/profile");
