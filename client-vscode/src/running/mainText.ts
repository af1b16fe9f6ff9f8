// How a run of `main` reads in the Output panel.
import { duration, grouped } from "../common/amounts";
import type { Result } from "../protocol";

/** What it wrote, and then how it ended. `place` is where any error arose. */
export function mainText({ status, value, truncated, message, strategy, stats }: Result, place: string | undefined): string {
  const written = value ? value.replace(/\n?$/, "\n") : "";
  const endings = {
    value: truncated ? "Stopped, as the output is too long to show" : "Finished",
    error: `Error${place ? ` at ${place}` : ""}: ${message}`,
    limit: `Stopped: ${message}`,
  };
  // A `main` with a static error never ran, and has nothing to count.
  const ran = stats.steps > 0 || status !== "error";
  const counts = [strategy, `${grouped(stats.beta)} β`, `${grouped(stats.delta)} δ`, duration(stats.seconds)].join(" · ");
  return `${written}\n[${endings[status]}]${ran ? ` ${counts}` : ""}\n`;
}
