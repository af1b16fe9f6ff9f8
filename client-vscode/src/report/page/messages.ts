/** The extension's only message. With no content and no problem, a report that is not running was stopped. */
export interface Report<Content> {
  subject: string;
  running: boolean;
  content?: Content;
  /** Why there is no content, or no more. */
  problem?: string;
}

/** What a report's page says to the extension. */
export type PageMessage<Action = unknown> = "ready" | "stop" | { action: Action };
