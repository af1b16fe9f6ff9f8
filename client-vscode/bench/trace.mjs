// Measures the graph trace in a real VS Code, from a key press to the paint that follows it.
import assert from "node:assert/strict";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { extensionRoot } from "../scripts/run.mjs";
import { eventually, launchEditor } from "../test/editor/harness.mjs";

const QUERY = "sumTo 0 20000";
const OPENINGS = 5;
const STEPS = 21;
const VISIBLE_NODES = 150;
const FAR_STEP = 100_000;
// Long enough for the last move to come to rest, as it does while someone reads it.
const READING_MS = 700;

const editor = await launchEditor({ files: path.join(extensionRoot, "bench/project") });
const { page, webview } = editor;
const view = webview.locator(".trace");

/** Opens a new panel, so that the time includes loading the page and the layout engine. */
async function timeFirstPicture() {
  await editor.open("sums.ef");
  await editor.select(QUERY);
  await editor.page.locator(".codelens-decoration a", { hasText: "β" }).first().waitFor();
  await page.keyboard.press("ControlOrMeta+k");
  const pressed = Date.now();
  await page.keyboard.press("g");
  // Polling for the picture would compete with it for the processor.
  await sleep(1500);
  const painted = await eventually(() =>
    view.evaluate(() => performance.timeOrigin + performance.getEntriesByName("first picture")[0].startTime),
  );
  await webview.locator(".timeline .key").waitFor();
  return painted - pressed;
}

async function timeKey(key) {
  const timing = await view.evaluateHandle((element) => {
    const window = element.ownerDocument.defaultView;
    const elapsed = new Promise((resolve) => {
      let pressed;
      window.addEventListener("keydown", (event) => (pressed = event.timeStamp), { capture: true, once: true });
      const observer = new window.MutationObserver(() => {
        observer.disconnect();
        window.requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - pressed)));
      });
      observer.observe(element, { attributeFilter: ["data-step"] });
    });
    return { elapsed };
  });
  await page.keyboard.press(key);
  return timing.evaluate(({ elapsed }) => elapsed);
}

async function timeJump(step) {
  await view.press("g");
  await webview.getByLabel("Counted in").selectOption("rule");
  await webview.getByLabel("Number").fill(String(step));
  const elapsed = await timeKey("Enter");
  assert.ok(Number(await view.getAttribute("data-step")) >= step);
  return elapsed;
}

async function timeSteps(pause) {
  const times = [];
  for (let step = 0; step < STEPS; step++) {
    await sleep(pause);
    times.push(await timeKey("ArrowRight"));
  }
  const ids = await webview.locator(".node").evaluateAll((nodes) => nodes.map((node) => node.dataset.id));
  assert.equal(new Set(ids).size, VISIBLE_NODES);
  return times;
}

function report(work, times, targetMs) {
  const median = times.toSorted((a, b) => a - b)[times.length >> 1];
  const target = targetMs < 1000 ? `${targetMs} ms` : `${targetMs / 1000} s`;
  console.log(`| ${work} | ${Math.round(median)} ms | under ${target} | ${median < targetMs ? "met" : "**missed**"} |`);
  if (median >= targetMs) process.exitCode = 1;
}

try {
  const [openings, jumps] = [[], []];
  for (let opening = 0; opening < OPENINGS; opening++) {
    if (opening > 0) await editor.reset();
    openings.push(await timeFirstPicture());
    jumps.push(await timeJump(FAR_STEP));
  }
  report("Trace in VS Code: first picture, in a new panel", openings, 1000);
  report(`Trace in VS Code: a step at ${VISIBLE_NODES} nodes, prepared during a pause`, await timeSteps(READING_MS), 100);
  report(`Trace in VS Code: a step at ${VISIBLE_NODES} nodes, straight after another`, await timeSteps(0), 100);
  report(`Trace in VS Code: a jump to step ${FAR_STEP.toLocaleString("en-US")}`, jumps, 2000);
} finally {
  await editor.close();
}
