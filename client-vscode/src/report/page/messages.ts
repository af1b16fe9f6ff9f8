/** What a report's page says to the extension, whose only message is the report's whole state. */
export type PageMessage = "ready" | "stop";
