import type { SpaceResult } from "../protocol";

/** What the extension tells the page. With no result and no problem, a report that is not running was stopped. */
export interface SpaceReport {
  expression: string;
  running: boolean;
  result?: SpaceResult;
  problem?: string;
}
