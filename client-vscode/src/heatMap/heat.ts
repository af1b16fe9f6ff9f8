// How counts of reductions become tints and labels.
import { grouped } from "../common/amounts";
import type { Reductions } from "./requests";

/** package.json contributes a colour for each level. */
const LEAST_SHARES = [0, 0.01, 0.03, 0.1, 0.25];
export const HEAT_LEVELS = LEAST_SHARES.length;

export function work({ beta, delta }: Reductions): number {
  return beta + delta;
}

/** From 1 to `HEAT_LEVELS` by its share of all the work, or 0 for none. */
export function heatLevel(amount: number, total: number): number {
  return amount > 0 ? LEAST_SHARES.filter((share) => amount >= share * total).length : 0;
}

/** A line's share of the file's work, which also tells the label from a query's own counts. */
export function lineLabel(line: Reductions, total: number): string {
  const percent = (100 * work(line)) / total;
  const counts = [line.beta > 0 && `${grouped(line.beta)} β`, line.delta > 0 && `${grouped(line.delta)} δ`];
  return `${percent < 1 ? "<1" : Math.round(percent)}%: ${counts.filter(Boolean).join(" ")}`;
}
