// What an action may ask of the trace view.
import type { EditorHost } from "./host";
import type { Lane } from "./lane";
import type { Stepper } from "./stepper";

export interface Controls {
  readonly element: HTMLElement;
  readonly stepper: Stepper;
  readonly activeLane: Lane;
  /** The definition last run to. */
  definition: string | undefined;
  attempt(work: () => Promise<void>): void;
  say(message: string): void;
  listKeys(): void;
  reload(editor: EditorHost): void;
  openLane(editor: EditorHost, strategy: string, replaced: Lane | undefined): void;
  closeSecondLane(): void;
  turnToOtherLane(): void;
  refresh(): void;
}
