// The requests behind the Testing view; see docs/protocol.md.
import { type Location, NotificationType, type Range, RequestType } from "vscode-languageclient/node";

export interface Check {
  id: string;
  kind: "expectation" | "proof";
  name: string;
  range: Range;
}

export interface Listing {
  checks: Check[];
  hasImports: boolean;
}

export interface Problem {
  message: string;
  location: Location;
  expected: string | null;
  actual: string | null;
}

export interface CheckResult {
  id: string;
  status: "passed" | "failed" | "limit" | "error";
  summary: string;
  problems: Problem[];
}

interface File {
  textDocument: { uri: string };
}

export const checksRequest = new RequestType<File, Listing, void>("ef/checks");
export const runChecksRequest = new RequestType<File & { ids: string[]; token: string }, { results: CheckResult[] }, void>("ef/runChecks");
export const checkResultNotification = new NotificationType<{ token: string; result: CheckResult }>("ef/checkResult");
