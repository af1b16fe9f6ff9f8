// How the result of an evaluation reads in the editor.
import { abbreviate, codeBlock } from "./plainText";
import type { Result } from "./protocol";

const LABEL_LENGTH = 80;

export function resultLabel({ status, value, message, stats }: Result): string {
  const betas = ` · ${count(stats.beta)} β`;
  if (status === "value") return `⇒ ${abbreviate(value ?? "", LABEL_LENGTH)}${betas}`;
  const reason = abbreviate(message ?? status, LABEL_LENGTH);
  return status === "limit" ? `… ${reason}${betas}` : `✗ ${reason}`;
}

export function resultMarkdown({ expression, strategy, value, message, stats }: Result): string {
  const shown = abbreviate(expression, LABEL_LENGTH);
  const cells = [stats.beta, stats.delta, stats.copies, stats.steps].map(count);
  const table = [
    "| Strategy | β | δ | Copies | Steps | Time |",
    "|:--|--:|--:|--:|--:|--:|",
    `| ${[strategy.replace(/[^\w:-]/g, ""), ...cells, duration(stats.seconds)].join(" | ")} |`,
  ];
  return [
    shown && codeBlock(value ? `${shown}\n⇒ ${value}` : shown, "ef"),
    message && codeBlock(message),
    // A selection that was refused never ran, and has nothing to count.
    (stats.steps > 0 || !message) && table.join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n");
}

function count(amount: number): string {
  return amount.toLocaleString("en-US");
}

function duration(seconds: number): string {
  return seconds < 1 ? `${(seconds * 1000).toFixed(1)} ms` : `${seconds.toFixed(2)} s`;
}
