// Runs the trace view in an exported page, from the recording that the page carries.
import type { Recording } from "../view/host";
import { playBack } from "../view/recording";
import { TraceView } from "../view/traceView";

const dark = matchMedia("(prefers-color-scheme: dark)");
const followTheme = () => document.body.classList.toggle("dark", dark.matches);
dark.addEventListener("change", followTheme);
followTheme();

const recording = JSON.parse(document.getElementById("recording")!.textContent) as Recording;
new TraceView(document.body, playBack(recording), recording.unit);
