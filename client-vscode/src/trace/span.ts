// Follows a stretch of text through edits, so that a trace can be opened again on the same expression.

export interface Span {
  start: number;
  end: number;
}

export interface Edit {
  rangeOffset: number;
  rangeLength: number;
  text: string;
}

/** Typing at either end of the span extends it, unless what is typed there breaks the line. */
export function afterEdit({ start, end }: Span, { rangeOffset: from, rangeLength, text }: Edit): Span {
  const to = from + rangeLength;
  const growth = text.length - rangeLength;
  const joins = rangeLength === 0 && !/[\r\n]/.test(text);
  if (to < start || (to === start && !joins)) return { start: start + growth, end: end + growth };
  if (from > end || (from === end && !joins)) return { start, end };
  return { start: Math.min(start, from), end: Math.max(end, to) + growth };
}

/** The span in a text that has been replaced wholesale, as by a reload from disk: the nearest copy of what it held. */
export function foundAgain(span: Span, held: string, text: string): Span | undefined {
  const candidates = [text.lastIndexOf(held, span.start), text.indexOf(held, span.start)].filter((index) => index >= 0);
  const [start] = candidates.sort((a, b) => Math.abs(a - span.start) - Math.abs(b - span.start));
  return start === undefined ? undefined : { start, end: start + held.length };
}
