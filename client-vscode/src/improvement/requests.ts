import { RequestType } from "vscode-languageclient/node";

export interface Rewrite {
  textDocument: { uri: string };
  old: string;
  new: string;
}

export type Counterexample = Record<"old" | "new", { expression: string; result: string; ticks: number | null }>;

export interface Growth {
  context: string;
  points: { size: number; old: number; new: number }[];
  trend: "constant" | "asymptotic";
  oldClass: string | null;
  newClass: string | null;
  outcome: "gain" | "loss" | null;
  summary: string;
}

export interface Judgement {
  old: string;
  new: string;
  verdict: "differ" | "costsMore" | "equivalent" | "improved" | "undecided";
  headline: string;
  summary: string;
  notes: string[];
  contexts: number;
  counterexample: Counterexample | null;
  growth: Growth | null;
}

export const improveRequest = new RequestType<Rewrite, Judgement, void>("ef/improve");
