// How a check's result reads in a diff, and in the run's log.
import type { CheckResult } from "./requests";

const STATUS_WIDTH = "passed".length;

/** An action's output gets its lines back, so that the diff can pair them. */
export function comparable(text: string): string {
  return text.replace(/ ?⏎ ?/g, "\n");
}

export function verdictLine(name: string, { status, summary }: CheckResult): string {
  return `  ${status.padEnd(STATUS_WIDTH)}  ${name}  (${summary})`;
}

/** The log is a terminal, which would obey a control character. */
export function logLine(text: string): string {
  return `${text.replace(/\p{Cc}/gu, "\ufffd")}\r\n`;
}
