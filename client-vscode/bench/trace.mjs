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
// Each expression, with an equation and a reduction at which its picture is full.
const AWKWARD_SHAPES = [
  ["loop 0", 75, 60],
  ["pile (1 + 2) 0", 150, 120],
  ["ladder 0 1", 150, 120],
  ["braid 1 2 3 4", 40, 80],
];
const AWKWARD_JUMPS = 3;
const UNIT_KEYS = { equation: "1", reduction: "2" };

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

async function changeUnit(unit) {
  await view.press(UNIT_KEYS[unit]);
  await webview.locator(`.trace[data-unit=${unit}][aria-busy=false]`).waitFor();
}

async function timeJump(position, unit) {
  await view.press("g");
  await webview.getByLabel("Counted in").selectOption(unit);
  await webview.getByLabel("Number").fill(String(position));
  const elapsed = await timeKey("Enter");
  assert.ok(Number(await view.getAttribute("data-step")) >= position);
  return elapsed;
}

/** Returns the median time to a picture in each unit, and the longest task, which the browser reports only from 50 ms. */
async function timeAwkwardShape(expression, positions) {
  await editor.reset();
  await editor.open("shapes.ef");
  await editor.select(expression, `y = ${expression}`);
  await editor.command("Ef: Show Graph Trace");
  await webview.locator(".timeline .key").waitFor();
  await editor.focusWebview();
  const tasks = await view.evaluateHandle(() => {
    const durations = [];
    new PerformanceObserver((list) => durations.push(...list.getEntries().map(({ duration }) => duration))).observe({ type: "longtask" });
    return durations;
  });
  const pictures = [];
  for (const [unit, position] of Object.entries(positions)) {
    await changeUnit(unit);
    const times = [];
    for (let jump = 0; jump < AWKWARD_JUMPS; jump++) {
      times.push(await timeJump(position, unit));
      await sleep(READING_MS);
      await timeKey("Home");
      await sleep(READING_MS);
    }
    pictures.push(medianOf(times));
    // The server takes its few seconds over this, so only the page's tasks count.
    if (expression === AWKWARD_SHAPES[0][0]) for (const key of ["End", "Home"]) await timeKey(key).then(() => sleep(READING_MS));
  }
  const longestTask = Math.max(50, ...(await tasks.jsonValue()));
  console.error(`${expression}: pictures in ${pictures.map(Math.round).join(" and ")} ms, tasks of up to ${longestTask} ms`);
  return { pictures, longestTask };
}

function medianOf(times) {
  return times.toSorted((a, b) => a - b)[times.length >> 1];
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
  const median = medianOf(times);
  const target = targetMs < 1000 ? `${targetMs} ms` : `${targetMs / 1000} s`;
  console.log(`| ${work} | ${Math.round(median)} ms | under ${target} | ${median < targetMs ? "met" : "**missed**"} |`);
  if (median >= targetMs) process.exitCode = 1;
}

try {
  const [openings, jumps] = [[], []];
  for (let opening = 0; opening < OPENINGS; opening++) {
    if (opening > 0) await editor.reset();
    openings.push(await timeFirstPicture());
    await changeUnit("reduction");
    jumps.push(await timeJump(FAR_STEP, "rule"));
  }
  report("Trace in VS Code: first picture, in a new panel", openings, 1000);
  report(`Trace in VS Code: a step at ${VISIBLE_NODES} nodes, prepared during a pause`, await timeSteps(READING_MS), 100);
  report(`Trace in VS Code: a step at ${VISIBLE_NODES} nodes, straight after another`, await timeSteps(0), 100);
  report(`Trace in VS Code: a jump to step ${FAR_STEP.toLocaleString("en-US")}`, jumps, 2000);

  const shapes = [];
  for (const [expression, equation, reduction] of AWKWARD_SHAPES) shapes.push(await timeAwkwardShape(expression, { equation, reduction }));
  const slowest = Math.max(...shapes.flatMap(({ pictures }) => pictures));
  report("Trace in VS Code: a jump to the slowest awkward shape", [slowest], 300);
  report("Trace in VS Code: the page's longest task on awkward shapes", [Math.max(...shapes.map(({ longestTask }) => longestTask))], 100);
} finally {
  await editor.close();
}
