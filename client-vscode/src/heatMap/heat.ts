// How counts of reductions become tints and labels.
import { grouped } from "../common/amounts";
import type { Reductions } from "./requests";

/** package.json contributes a colour for each level. */
export const HEAT_LEVELS = 5;

export function work({ beta, delta }: Reductions): number {
  return beta + delta;
}

/** From 1 to `HEAT_LEVELS` on a log scale that ends at `most`, or 0 for no work. */
export function heatLevel(amount: number, most: number): number {
  return amount > 0 ? Math.ceil(HEAT_LEVELS * (Math.log1p(amount) / Math.log1p(most))) : 0;
}

/** A line's share of the file's work, which also tells the label from a query's own counts. */
export function lineLabel(line: Reductions, total: number): string {
  const percent = (100 * work(line)) / total;
  const counts = [line.beta > 0 && `${grouped(line.beta)} β`, line.delta > 0 && `${grouped(line.delta)} δ`];
  return `${percent < 1 ? "<1" : Math.round(percent)}%: ${counts.filter(Boolean).join(" ")}`;
}
