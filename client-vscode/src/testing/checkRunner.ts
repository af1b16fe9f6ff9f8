// Runs the checks that are chosen in the Testing view or the gutter, and shows each verdict as it comes.
import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { inert } from "../common/plainText";
import { messageOf } from "../notifications";
import type { Server } from "../server";
import { CheckTree } from "./checkTree";
import { type CheckResult, checkResultNotification, type Problem, runChecksRequest } from "./requests";
import { comparable, logLine, verdictLine } from "./verdictText";

export class CheckRunner implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("ef", "Ef");
  private readonly tree: CheckTree;
  /** By the token of each request under way. */
  private readonly receivers = new Map<string, (result: CheckResult) => void>();
  private readonly resources: vscode.Disposable;

  constructor(
    private readonly server: Server,
    log: vscode.LogOutputChannel,
  ) {
    this.tree = new CheckTree(this.controller, server, log);
    // With this the editor waits for the checks, where it would say that there are none.
    this.controller.resolveHandler = () => this.tree.update();
    this.controller.refreshHandler = () => this.tree.refresh();
    this.controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, (request, token) => this.run(request, token), true);
    this.resources = vscode.Disposable.from(
      this.tree,
      this.controller,
      this.tree.onDidOutdate((file) => this.outdate(file)),
      server.onNotification(checkResultNotification, ({ token, result }) => this.receivers.get(token)?.(result)),
    );
  }

  dispose(): void {
    this.resources.dispose();
  }

  private outdate(file: vscode.TestItem): void {
    for (const [, check] of file.children) check.description = undefined;
    this.controller.invalidateTestResults(file);
  }

  private async run(request: vscode.TestRunRequest, cancellation: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    const outdated = new Set<vscode.TestItem>();
    const listener = this.tree.onDidOutdate((file) => outdated.add(file));
    try {
      await this.tree.update();
      const chosen = this.chosenBy(request);
      for (const check of [...chosen.values()].flat()) run.enqueued(check);
      for (const [file, checks] of chosen) {
        outdated.delete(file);
        await this.runFile(run, file, checks, cancellation);
      }
    } finally {
      listener.dispose();
      run.end();
      // These verdicts came after the edit, but are about the text before it.
      for (const file of outdated) this.outdate(file);
    }
  }

  /** The checks to run, by file. A file that cannot be read stands for its own. */
  private chosenBy({ include, exclude = [] }: vscode.TestRunRequest): Map<vscode.TestItem, vscode.TestItem[]> {
    const covers = (items: readonly vscode.TestItem[], check: vscode.TestItem) => items.some((item) => item === check || item === check.parent);
    const chosen = new Map<vscode.TestItem, vscode.TestItem[]>();
    const files = [...this.controller.items].map(([, file]) => file).sort((a, b) => a.label.localeCompare(b.label));
    for (const file of files) {
      const all = file.error ? [file] : [...file.children].map(([, check]) => check);
      const checks = all.filter((check) => (!include || covers(include, check)) && !covers(exclude, check));
      if (checks.length > 0) chosen.set(file, checks);
    }
    return chosen;
  }

  private async runFile(run: vscode.TestRun, file: vscode.TestItem, checks: vscode.TestItem[], cancellation: vscode.CancellationToken): Promise<void> {
    const waiting = new Map(checks.map((check) => [check.id, check]));
    const token = randomUUID();
    for (const check of checks) check.description = undefined;
    try {
      if (cancellation.isCancellationRequested) throw new vscode.CancellationError();
      const client = await this.server.ready();
      const receive = (result: CheckResult) => {
        const check = waiting.get(result.id);
        waiting.delete(result.id);
        if (check) report(run, check, result, client);
      };
      this.receivers.set(token, receive);
      for (const check of checks) run.started(check);
      run.appendOutput(logLine(file.label));
      const { results } = await client.sendRequest(runChecksRequest, { textDocument: { uri: file.id }, ids: [...waiting.keys()], token }, cancellation);
      results.forEach(receive);
    } catch (error) {
      if (!cancellation.isCancellationRequested) {
        for (const check of waiting.values()) run.errored(check, new vscode.TestMessage(`not run: ${messageOf(error)}`));
        return;
      }
    } finally {
      this.receivers.delete(token);
    }
    for (const check of waiting.values()) run.skipped(check);
  }
}

function report(run: vscode.TestRun, check: vscode.TestItem, result: CheckResult, client: LanguageClient): void {
  const messages = result.problems.map((problem) => testMessage(problem, client));
  check.description = inert(result.summary);
  run.appendOutput(logLine(verdictLine(check.label, result)));
  if (result.status === "passed") run.passed(check);
  else if (result.status === "failed") run.failed(check, messages);
  else run.errored(check, messages);
}

function testMessage({ message, location, expected, actual }: Problem, client: LanguageClient): vscode.TestMessage {
  const text = inert(message);
  const made = expected === null || actual === null ? new vscode.TestMessage(text) : vscode.TestMessage.diff(text, comparable(expected), comparable(actual));
  made.location = client.protocol2CodeConverter.asLocation(location);
  return made;
}
