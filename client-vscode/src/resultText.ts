// How the result of an evaluation reads in the editor.
import { duration, grouped } from "./common/amounts";
import { abbreviate, codeBlock } from "./common/plainText";
import { oneLineValue, withoutFinalNewline } from "./common/values";
import type { Result, Stop } from "./protocol";

const LABEL_LENGTH = 80;
// Narrow enough for an editor that has half of the window.
const NOTE_LINE = /\S.{0,37}(?=\s|$)|\S+/g;

export function resultLabel(result: Result): string {
  const { status, message, stats } = result;
  const text = abbreviate(status === "value" ? oneLineValue(result) : (message ?? status), LABEL_LENGTH);
  return status === "error" ? `⇒ error: ${text}` : `⇒ ${text} · ${grouped(stats.beta)} β`;
}

/** Broken into lines, since neither a comment nor a block of code is wrapped. */
export function stopLines({ place, message }: Stop): string[] {
  const lines = `${message}.`.match(NOTE_LINE) ?? [];
  return [`Stopped short at ${place}:`, ...lines.map((line) => `  ${line}`)];
}

export function resultMarkdown({ expression, strategy, value, isOutput, message, stats, stops = [] }: Result): string {
  const shown = abbreviate(expression, LABEL_LENGTH);
  const counts = [
    `**${strategy.replace(/[^\w:+-]/g, "")}**`,
    `${grouped(stats.beta)} β${stats.specializing === undefined ? "" : ` (${grouped(stats.specializing)} specializing)`}`,
    `${grouped(stats.delta)} δ`,
    `${grouped(stats.copies)} copies`,
    `${grouped(stats.steps)} steps`,
    duration(stats.seconds),
  ];
  return [
    shown && codeBlock(value && !isOutput ? `${shown}\n⇒ ${value}` : shown, "ef"),
    isOutput && (value ? `Writes:\n\n${codeBlock(withoutFinalNewline(value))}` : "Writes nothing."),
    message && codeBlock(message),
    ...stops.map((stop) => codeBlock(stopLines(stop).join("\n"))),
    // A selection that was refused never ran, and has nothing to count.
    (stats.steps > 0 || !message) && counts.join(" · "),
  ]
    .filter(Boolean)
    .join("\n\n");
}
