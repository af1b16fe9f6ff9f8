// How numbers read.

export function grouped(amount: number): string {
  return amount.toLocaleString("en-US");
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${(seconds * 1000).toFixed(1)} ms` : `${seconds.toFixed(2)} s`;
}
