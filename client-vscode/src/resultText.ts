// How the result of an evaluation reads in the editor.
import { abbreviate, codeBlock } from "./plainText";
import type { Result } from "./protocol";

const LABEL_LENGTH = 80;

export function resultLabel({ status, value, message, stats }: Result): string {
  const text = abbreviate((status === "value" ? value : message) ?? status, LABEL_LENGTH);
  return status === "error" ? `⇒ error: ${text}` : `⇒ ${text} · ${count(stats.beta)} β`;
}

export function resultMarkdown({ expression, strategy, value, message, stats }: Result): string {
  const shown = abbreviate(expression, LABEL_LENGTH);
  const counts = [
    `**${strategy.replace(/[^\w:+-]/g, "")}**`,
    `${count(stats.beta)} β`,
    `${count(stats.delta)} δ`,
    `${count(stats.copies)} copies`,
    `${count(stats.steps)} steps`,
    duration(stats.seconds),
  ];
  return [
    shown && codeBlock(value ? `${shown}\n⇒ ${value}` : shown, "ef"),
    message && codeBlock(message),
    // A selection that was refused never ran, and has nothing to count.
    (stats.steps > 0 || !message) && counts.join(" · "),
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function count(amount: number): string {
  return amount.toLocaleString("en-US");
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${(seconds * 1000).toFixed(1)} ms` : `${seconds.toFixed(2)} s`;
}
