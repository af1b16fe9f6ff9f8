const MOST_TICKS = 6;

export interface LogScale {
  /** From 0 to 1. */
  position: (amount: number) => number;
  ticks: number[];
}

/** A scale of whole powers of ten, from `unit` to beyond every one of `amounts`. */
export function logScale(amounts: number[], unit: number): LogScale {
  const decadesTo = (amount: number) => Math.log10(Math.max(amount / unit, 1));
  const needed = Math.max(1, ...amounts.map((amount) => Math.ceil(decadesTo(amount))));
  const stride = Math.ceil(needed / (MOST_TICKS - 1));
  const intervals = Math.ceil(needed / stride);
  return {
    position: (amount) => decadesTo(amount) / (intervals * stride),
    ticks: Array.from({ length: intervals + 1 }, (_, index) => unit * 10 ** (index * stride)),
  };
}
