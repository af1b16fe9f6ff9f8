// Runs the trace view inside a VS Code webview, with the extension as its source of frames.
import { html } from "../../common/dom";
import type { EditorHost, TraceSource } from "../view/host";
import { TraceView } from "../view/traceView";
import { LayoutQueue } from "./layoutQueue";
import type { ExtensionMessage, Services, TraceHandle, ViewRequest } from "./messages";

/** The script of layoutWorker.ts, put here by the build. A webview can start a worker only from a blob. */
declare const LAYOUT_WORKER: string;

const extension = acquireVsCodeApi();
const awaitingReply = new Map<number, (reply: { result?: unknown; error?: string }) => void>();
let nextId = 0;
let view: TraceView | undefined;
let showing = Promise.resolve();

function call<Method extends keyof Services>(method: Method, ...args: Parameters<Services[Method]>) {
  type Result = Awaited<ReturnType<Services[Method]>>;
  const request: ViewRequest = { id: nextId++, method, args };
  return new Promise<Result>((resolve, reject) => {
    awaitingReply.set(request.id, ({ result, error }) =>
      error === undefined ? resolve(result as Result) : reject(new Error(error)),
    );
    extension.postMessage(request);
  });
}

async function sourceOf(opening: Promise<TraceHandle>): Promise<TraceSource> {
  const { handle, trace } = await opening;
  return {
    trace,
    frames: (query) => call("frames", handle, query),
    layOut: (frame) => layouts.layOut(frame),
    timeline: () => call("timeline", handle),
    close: () => void call("close", handle),
  };
}

const editor: EditorHost = {
  open: (strategy) => sourceOf(call("open", strategy ?? null)),
  strategies: () => call("strategies"),
  highlight: (redexes) => void call("highlight", redexes),
  reveal: (location) => view?.attempt(() => call("reveal", location)),
  saveImage: (svg) => call("saveImage", svg),
  savePage: (recording) => call("savePage", recording),
};

async function show(): Promise<void> {
  try {
    const first = call("first");
    const source = await sourceOf(first);
    const { debuggerAt } = await first;
    view?.close();
    document.body.replaceChildren();
    view = new TraceView(document.body, [source], "equation", editor);
    if (debuggerAt !== undefined) view.follow(editor, debuggerAt);
    await view.firstPicture;
    // A timer set in an animation frame fires once that frame is painted.
    requestAnimationFrame(() => setTimeout(() => performance.mark("first picture")));
  } catch (error) {
    document.body.replaceChildren(html("p", { role: "alert" }, error instanceof Error ? error.message : String(error)));
  }
}

window.addEventListener("message", ({ data: message }: MessageEvent<ExtensionMessage>) => {
  if (message.type === "reply") {
    awaitingReply.get(message.id)?.(message);
    awaitingReply.delete(message.id);
  } else if (message.type === "replaced") {
    showing = showing.then(show);
  } else if (message.type === "follow") {
    void showing.then(() => view?.follow(editor, message.equation));
  } else if (message.type === "outdated") {
    void showing.then(() => view?.showOutdated(message.message));
  }
});

// The request goes first, so that it travels while the engine compiles.
showing = show();
const workerUrl = URL.createObjectURL(new Blob([LAYOUT_WORKER], { type: "text/javascript" }));
const layouts = new LayoutQueue(() => new Worker(workerUrl, { type: "module" }));
