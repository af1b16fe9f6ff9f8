// A comparison of strategies, and how its numbers read. Shared by the extension and the page.
import { duration, grouped } from "../common/amounts";
import type { Measurement, Strategy } from "../protocol";

export interface Row {
  strategy: Strategy;
  result?: Measurement;
}

export interface Metric {
  key: "beta" | "delta" | "copies" | "peak" | "seconds";
  title: string;
  /** The amount at which its log scale begins. */
  unit: number;
  format: (amount: number) => string;
}

export interface Reading {
  amount: number;
  /** The most that the true amount can be. */
  atMost: number;
  /** Set when the amount is not exact. */
  bound?: "more than" | "≥" | "≈";
}

/** What the page is given. `others` are the strategies that could be added. */
export interface Comparison {
  rows: Row[];
  others: Strategy[];
}

export type ComparisonAction = { add: string[] } | "choose";

// Two runs of the same work can differ by this much, through caches and the other runs beside them.
const NOISE_FACTOR = 1.5;
const NOISE_SECONDS = 0.025;

export const METRICS: [Metric, ...Metric[]] = [
  { key: "beta", title: "Betas", unit: 1, format: grouped },
  { key: "delta", title: "Deltas", unit: 1, format: grouped },
  { key: "copies", title: "Copies", unit: 1, format: grouped },
  { key: "peak", title: "Peak nodes", unit: 1, format: grouped },
  { key: "seconds", title: "Time", unit: 1e-6, format: duration },
];

const FURTHER_STATS: Record<string, (amount: number) => string> = {
  specializing: (amount) => `${grouped(amount)} β spent specializing`,
  ticks: (amount) => `${grouped(amount)} ticks`,
  rounds: (amount) => `${grouped(amount)} rounds`,
  work: (amount) => `${grouped(amount)} steps of work`,
  wasted: (amount) => `${grouped(amount)} wasted`,
  speedup: (amount) => `speed-up ${amount.toFixed(2)}×`,
};

export function readingOf(result: Measurement | undefined, { key }: Metric): Reading | undefined {
  const amount = result?.stats[key];
  if (!result || typeof amount !== "number") return undefined;
  // A machine that counts ticks has no notion of a copy, so its zero is no achievement.
  if (key === "copies" && "ticks" in result.stats) return undefined;
  // A run that has made no copies so far may never make one.
  if (result.status === "limit") return { amount, atMost: Infinity, bound: amount > 0 && key !== "peak" ? "more than" : "≥" };
  if (key === "seconds") return { amount, atMost: amount * NOISE_FACTOR + NOISE_SECONDS };
  if (key !== "peak" || result.peakExact) return { amount, atMost: amount };
  return { amount, atMost: result.peakAtMost ?? Infinity, bound: result.peakAtMost === undefined ? "≥" : "≈" };
}

/** The rows that are certain to have reached a value at the least cost. A tie among all has no winner. */
export function bestRows(rows: Row[], metric: Metric): Row[] {
  const finished = rows.filter(({ result }) => result?.status === "value");
  const lowerBound = ({ result }: Row) => readingOf(result, metric)?.amount ?? (metric.key === "peak" ? 0 : Infinity);
  const best = finished.filter((row) => {
    const atMost = readingOf(row.result, metric)?.atMost ?? Infinity;
    return atMost < Infinity && finished.every((other) => other === row || atMost <= lowerBound(other));
  });
  const least = best[0] && lowerBound(best[0]);
  return rows.every(({ result }) => (readingOf(result, metric)?.amount ?? least) === least) ? [] : best;
}

export function isComplete({ result }: Row): boolean {
  return result !== undefined && !result.peakPending;
}

/** Whatever the strategy counts that has no column. */
export function furtherStats({ stats }: Measurement): string[] {
  return Object.entries<number>({ ...stats })
    .filter(([key, amount]) => typeof amount === "number" && key !== "steps" && !METRICS.some((metric) => metric.key === key))
    .map(([key, amount]) => FURTHER_STATS[key]?.(amount) ?? `${key} ${grouped(amount)}`);
}

/** The library functions that any of the rows ran as derived loops, with operators in brackets. */
export function loopedFunctions(rows: Row[]): string[] {
  const names = new Set(rows.flatMap(({ result }) => result?.libraryLoops ?? []));
  return [...names].sort().map((name) => (/^[\p{L}_]/u.test(name) ? name : `(${name})`));
}

/** The reason, if the selection was refused before any strategy ran. */
export function refusal(results: Measurement[]): string | undefined {
  const message = results[0]?.message ?? undefined;
  const refused = results.every((result) => result.status === "error" && result.stats.steps === 0 && result.message === message);
  return refused ? message : undefined;
}
