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
  /** Set when the amount is only a lower bound. */
  bound?: "more than" | "≥";
}

export const METRICS: [Metric, ...Metric[]] = [
  { key: "beta", title: "Betas", unit: 1, format: grouped },
  { key: "delta", title: "Deltas", unit: 1, format: grouped },
  { key: "copies", title: "Copies", unit: 1, format: grouped },
  { key: "peak", title: "Peak nodes", unit: 1, format: grouped },
  { key: "seconds", title: "Time", unit: 1e-6, format: duration },
];

const FURTHER_STATS: Record<string, (amount: number) => string> = {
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
  if (key === "peak") return result.peakExact && result.status !== "limit" ? { amount } : { amount, bound: "≥" };
  // A run that has made no copies so far may never make one.
  return result.status === "limit" ? { amount, bound: amount > 0 ? "more than" : "≥" } : { amount };
}

/** The rows that reached a value at the least cost. A lower bound cannot win, and nor can a tie among all. */
export function bestRows(rows: Row[], metric: Metric): Row[] {
  const finished = rows.filter(({ result }) => result?.status === "value");
  const least = Math.min(...finished.map(({ result }) => readingOf(result, metric)?.amount ?? Infinity));
  const best = finished.filter(({ result }) => {
    const reading = readingOf(result, metric);
    return reading?.amount === least && !reading.bound;
  });
  return rows.every(({ result }) => (readingOf(result, metric)?.amount ?? least) === least) ? [] : best;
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
