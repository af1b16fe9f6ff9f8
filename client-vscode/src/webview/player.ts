// Runs the trace view in an exported page, from the recording that the page carries.
import type { Recording } from "../view/host";
import { playBack } from "../view/recording";
import { TraceView } from "../view/traceView";

const recording = JSON.parse(document.getElementById("recording")!.textContent) as Recording;
new TraceView(document.body, playBack(recording), recording.unit);
