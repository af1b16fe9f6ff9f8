import { abbreviate } from "../common/plainText";
import type { Counterexample, Rewrite } from "./requests";

const NAME_LENGTH = 30;

/** What to append to `source` for the counterexample to stand there as two queries. */
export function appendedQueries(source: string, rewrite: Pick<Rewrite, "old" | "new">, counterexample: Counterexample): string {
  const gap = /\n\r?\n$/.test(source) ? "" : source.endsWith("\n") ? "\n" : "\n\n";
  const comment = `-- Where ${abbreviate(rewrite.new, NAME_LENGTH)} does not improve ${abbreviate(rewrite.old, NAME_LENGTH)}.`;
  // A line that began at the margin would start another query.
  const queries = [counterexample.old, counterexample.new].map(({ expression }) => expression.replaceAll("\n", "\n  "));
  return `${gap}${[comment, ...queries].join("\n")}\n`;
}
