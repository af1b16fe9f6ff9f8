/** Runs `action` once calls to `ask` have stopped for `delayMs`. */
export class Debounced {
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly delayMs: number,
    private readonly action: () => unknown,
  ) {}

  ask(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(this.action, this.delayMs);
  }

  dispose(): void {
    clearTimeout(this.timer);
  }
}
