// The text of a specialized document: a comment that says what it is, and the residual program.
import { grouped } from "../common/amounts";
import { abbreviate } from "../common/plainText";
import type { Cost, Residual } from "../protocol";
import { stopLines } from "../resultText";

// Wider than Ef's own idea of a line break, so that no editor sees an uncommented line.
const LINE_BREAK = /\r\n|[\n\r\v\f\u0085\u2028\u2029]/;
const MOST_QUOTED_LINES = 6;
const NAME_LENGTH = 30;
const QUERY_LENGTH = 40;

export function residualText({ expression, parameters, stops = [], calls = [], truncated, value }: Residual): string {
  const lines = expression.split(LINE_BREAK);
  const quoted = lines.length > MOST_QUOTED_LINES ? [...lines.slice(0, MOST_QUOTED_LINES - 1), "…"] : lines;
  const header = [
    "The residual program of",
    ...quoted.map((line) => `  ${line}`),
    parameters.length > 0 && `Free parameters: ${parameters.join(", ")}`,
    ...stops.flatMap((stop) => [" ", ...stopLines(stop)]),
    ...(calls.length > 0 ? [" ", "Your queries, under lazy:"] : []),
    ...calls.flatMap(({ expression, before, after }) => [
      `  ${abbreviate(expression, QUERY_LENGTH)}`,
      `    ${betas(before)} before, ${betas(after)} after`,
    ]),
    truncated && "It is too long to show in full.",
  ];
  const comment = header.flatMap((text) => (text ? text.split(LINE_BREAK) : [])).map((line) => `-- ${line}`.trimEnd());
  return `${comment.join("\n")}\n\n${value ?? ""}\n`;
}

function betas({ beta, finished }: Cost): string {
  return `${finished ? "" : "over "}${grouped(beta)} β`;
}

/** A name for the tab. Slashes, of which a lambda has one, would be read as folders. */
export function residualName(expression: string): string {
  const flat = expression.replace(/\s+/g, " ").replaceAll("\\", "λ").replaceAll("/", "∕");
  return `${abbreviate(flat, NAME_LENGTH)} (specialized).ef`;
}
