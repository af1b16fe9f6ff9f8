// How a strategy is written: a name, a number of processors if it is parallel, then options.
import type { Strategy } from "../protocol";

export interface Spelling {
  name: string;
  processors?: string;
  options: string[];
}

export function parseSpelling(text: string): Spelling {
  const [head = "", ...options] = text.split("+");
  const [name = "", ...count] = head.split(":");
  return { name, processors: count.length > 0 ? count.join(":") : undefined, options };
}

export function spell({ name, processors, options }: Spelling): string {
  return [processors === undefined ? name : `${name}:${processors}`, ...options].join("+");
}

/** The listed strategy of which `text` is a form. */
export function strategyOf(text: string, strategies: Strategy[]): Strategy | undefined {
  const { name } = parseSpelling(text);
  return strategies.find((strategy) => parseSpelling(strategy.name).name === name);
}

/** `strategies`, with `text` after the one that it is another form of. */
export function withForm(strategies: Strategy[], text: string): Strategy[] {
  const plain = strategyOf(text, strategies);
  return strategies.flatMap((strategy) => (strategy === plain && text !== plain.name ? [plain, { ...plain, name: text }] : [strategy]));
}

/** `text` as the server spells it, if it is a strategy. */
export function canonical(text: string, strategies: Strategy[]): string | undefined {
  const strategy = strategyOf(text, strategies);
  if (!strategy || !isFormOf(text, strategy)) return undefined;
  const { name, processors = parseSpelling(strategy.name).processors, options } = parseSpelling(text);
  return spell({ name, processors, options: oneOfEachGroup(options, strategy) });
}

export function isProcessorCount(text: string, { maxProcessors }: Strategy): boolean {
  return /^[1-9]\d*$/.test(text) && Number(text) <= (maxProcessors ?? 0);
}

/** Whether `text` gives `strategy` only what it takes. */
export function isFormOf(text: string, strategy: Strategy): boolean {
  const { processors, options } = parseSpelling(text);
  const countFits = processors === undefined || isProcessorCount(processors, strategy);
  return countFits && oneOfEachGroup(options, strategy).length === options.length;
}

/** Those of `chosen` that the strategy offers, in its order. Of two in one group, the later is kept. */
export function oneOfEachGroup(chosen: string[], { options }: Strategy): string[] {
  const winners = new Map(chosen.map((name) => [options.find((option) => option.name === name)?.group, name]));
  return options.filter(({ name, group }) => winners.get(group) === name).map(({ name }) => name);
}
