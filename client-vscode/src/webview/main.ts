// Runs the trace view inside a VS Code webview, with the extension as its source of frames.
import type { Frame, Trace } from "../view/frames";
import { showTrace } from "../view/traceView";
import type { ViewCall, ViewReply, ViewRequest } from "./messages";

const extension = acquireVsCodeApi();
const awaitingReply = new Map<number, (reply: ViewReply) => void>();
let nextId = 0;

window.addEventListener("message", ({ data: reply }: MessageEvent<ViewReply>) => {
  awaitingReply.get(reply.id)?.(reply);
  awaitingReply.delete(reply.id);
});

function call<T extends Trace | Frame>(what: ViewCall): Promise<T> {
  const request: ViewRequest = { ...what, id: nextId++ };
  return new Promise((resolve, reject) => {
    awaitingReply.set(request.id, ({ result, error }) => {
      if (result) resolve(result as T);
      else reject(new Error(error ?? "The server sent no frame."));
    });
    extension.postMessage(request);
  });
}

void showTrace(document.body, {
  open: () => call<Trace>({ method: "open" }),
  frame: (query) => call<Frame>({ method: "frame", query }),
});
