// Serves the view for one subject: its traces, their place in the editor, and exports.
import * as vscode from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import { messageOf } from "../notifications";
import { strategiesRequest } from "../protocol";
import type { Server } from "../server";
import type { FirstTrace, Services, TraceHandle } from "./page/messages";
import {
  traceCloseRequest,
  traceFramesRequest,
  traceOutdatedNotification,
  traceRequest,
  traceTimelineRequest,
} from "./requests";
import { saveImage, savePage } from "./saving";
import { SourceHighlights } from "./sourceHighlights";
import type { Subject } from "./subject";
import type { Frame, FrameQuery, SourceLocation, Timeline } from "./view/frames";
import type { Recording, StrategyChoice } from "./view/host";

interface Run {
  client: LanguageClient;
  id: number;
  closing: vscode.CancellationTokenSource;
  /** Its locations no longer fit the text. */
  stale: boolean;
  /** Its server has stopped. The next one numbers its traces afresh, so this id must never reach it. */
  lost: boolean;
}

const CHANGED = "The source has changed. This trace still shows it as it was.";
const STOPPED = "The server has stopped since this trace was opened.";

// A client takes one handler for each notification, and sessions overlap.
const outdatedTraces = new vscode.EventEmitter<number>();
const watchedClients = new WeakSet<LanguageClient>();
let nextHandle = 0;

export class TraceSession implements Services, vscode.Disposable {
  private readonly runs = new Map<number, Run>();
  private readonly outdated = new vscode.EventEmitter<string>();
  private readonly highlights: SourceHighlights;
  private readonly parts: vscode.Disposable[];
  private firstTrace: Promise<TraceHandle> | undefined;
  private isDisposed = false;

  /** The equation at which the debugger stands, if this trace follows it. */
  debuggerAt: number | undefined;
  /** Fires with the reason why the view should offer a reload. */
  readonly onOutdated = this.outdated.event;

  /** `column` is where the source is shown. */
  constructor(
    readonly subject: Subject,
    column: vscode.ViewColumn | undefined,
    private readonly server: Server,
    private readonly assets: vscode.Uri,
  ) {
    this.highlights = new SourceHighlights(subject.uri, column);
    this.parts = [
      subject,
      this.highlights,
      this.outdated,
      outdatedTraces.event((id) => this.expire(CHANGED, (run) => run.id === id && !run.lost)),
      server.onDidChangeState(() => {
        for (const run of this.runs.values()) run.lost = true;
        this.expire(STOPPED, () => true);
      }),
    ];
  }

  get isStale(): boolean {
    return [...this.runs.values()].some(({ stale }) => stale);
  }

  async first(token?: vscode.CancellationToken): Promise<FirstTrace> {
    return { ...(await (this.firstTrace ??= this.open(null, token))), debuggerAt: this.debuggerAt };
  }

  async open(strategy: string | null, token?: vscode.CancellationToken): Promise<TraceHandle> {
    const client = await this.server.ready();
    if (!watchedClients.has(client)) client.onNotification(traceOutdatedNotification, ({ id }) => outdatedTraces.fire(id));
    watchedClients.add(client);
    const target = { ...(await this.subject.target()), ...(strategy !== null && { strategy }) };
    const { id, ...trace } = await client.sendRequest(traceRequest, { ...target, count: 1, unit: "equation" }, token);
    const handle = nextHandle++;
    this.runs.set(handle, { client, id, closing: new vscode.CancellationTokenSource(), stale: false, lost: false });
    if (this.isDisposed) this.close(handle);
    return { handle, trace };
  }

  async frames(handle: number, query: FrameQuery): Promise<Frame[]> {
    const { client, id, closing } = this.liveRun(handle);
    return (await client.sendRequest(traceFramesRequest, { ...query, id }, closing.token)).frames;
  }

  timeline(handle: number): Promise<Timeline> {
    const { client, id, closing } = this.liveRun(handle);
    return client.sendRequest(traceTimelineRequest, { id }, closing.token);
  }

  close(handle: number): void {
    const run = this.runs.get(handle);
    this.runs.delete(handle);
    if (!run || run.lost) return;
    run.closing.cancel();
    run.client
      .sendRequest(traceCloseRequest, { id: run.id })
      .catch((error) => run.client.warn(messageOf(error), undefined, false));
  }

  async strategies(): Promise<StrategyChoice[]> {
    return (await (await this.server.ready()).sendRequest(strategiesRequest)).strategies;
  }

  async highlight(redexes: SourceLocation[]): Promise<void> {
    if (!this.isStale) await this.highlights.showRedexes(redexes);
  }

  async reveal(location: SourceLocation | null): Promise<void> {
    if (!this.isStale) await this.highlights.reveal(location);
  }

  saveImage(svg: string): Promise<void> {
    return saveImage(this.subject.uri, svg);
  }

  savePage(recording: Recording): Promise<void> {
    return savePage(this.subject.uri, this.assets, recording);
  }

  dispose(): void {
    this.isDisposed = true;
    for (const handle of this.runs.keys()) this.close(handle);
    for (const part of this.parts) part.dispose();
  }

  private liveRun(handle: number): Run {
    const run = this.runs.get(handle);
    if (!run || run.lost) throw new Error(run ? STOPPED : "This trace has been closed.");
    return run;
  }

  private expire(reason: string, isAffected: (run: Run) => boolean): void {
    const affected = [...this.runs.values()].filter(isAffected);
    if (affected.length === 0) return;
    for (const run of affected) run.stale = true;
    this.highlights.clear();
    this.outdated.fire(reason);
  }
}
