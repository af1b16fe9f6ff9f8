import assert from "node:assert/strict";
import { it } from "node:test";
import { load } from "./load.mjs";

const { LayoutQueue } = await load("trace/page/layoutQueue.ts");

function queueWithWorkers(test) {
  test.mock.timers.enable({ apis: ["setTimeout"] });
  const workers = [];
  const queue = new LayoutQueue(() => {
    const worker = {
      given: [],
      postMessage: ({ redex }) => worker.given.push(redex),
      terminate: () => (worker.isTerminated = true),
      say: (data) => worker.onmessage({ data }),
    };
    workers.push(worker);
    return worker;
  });
  return { workers, layOut: (redex) => queue.layOut({ redex }) };
}

it("replaces a worker that takes too long, and gives the next heap to the new one", async (test) => {
  const { workers, layOut } = queueWithWorkers(test);
  const [slow, quick] = [layOut(1), layOut(2)];
  workers[0].say("ready");
  test.mock.timers.tick(500);
  assert.equal(await slow, undefined);
  workers[1].say("ready");
  workers[1].say("layout");
  assert.equal(await quick, "layout");
  assert.deepEqual(workers.map(({ given, isTerminated = false }) => [given, isTerminated]), [[[1], true], [[2], false]]);
});

it("drops the oldest heaps when the user has stepped past them", async (test) => {
  const { workers, layOut } = queueWithWorkers(test);
  const [oldest] = [1, 2, 3, 4, 5].map(layOut);
  assert.equal(await oldest, undefined);
  workers[0].say("ready");
  assert.deepEqual(workers[0].given, [2]);
});

it("answers, and does not start workers without end, if none can start", async (test) => {
  const { workers, layOut } = queueWithWorkers(test);
  const layout = layOut(1);
  workers[0].onerror();
  assert.deepEqual([await layout, workers.length], [undefined, 1]);
});
