// Runs Graphviz off the page's thread. It says when it is ready, and then answers each heap with its layout.
import { LayoutEngine } from "../view/layout";
import type { Heap } from "../view/sketch";

const engine = await LayoutEngine.load();
addEventListener("message", ({ data }: MessageEvent<Heap>) => postMessage(engine.layOut(data)));
postMessage("ready");
