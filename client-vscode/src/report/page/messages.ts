/** What a report's page says to the extension, whose only message is the report's whole state. */
export type PageMessage<Action = unknown> = "ready" | "stop" | { action: Action };
