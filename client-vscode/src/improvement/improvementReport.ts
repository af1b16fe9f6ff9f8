import type { Judgement } from "../protocol";

/** What the extension tells the page. With no judgement and no problem, a report that is not running was stopped. */
export interface ImprovementReport {
  old: string;
  new: string;
  running: boolean;
  judgement?: Judgement;
  problem?: string;
}
